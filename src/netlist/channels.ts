import type { Bus, Net, Signal } from './nets.ts';

/** An input that acts at one level, such as a reset. */
export interface Control {
  readonly net: Net;
  readonly activeLevel: 0 | 1;
}

/** Digits of which each raises one of its rails for DATA, and none for NULL. Dual-rail is the case of two rails. */
export interface Code {
  /** `rails[value][digit]`, the least significant digit first. */
  readonly rails: readonly (readonly Net[])[];
  readonly conditional?: boolean;
}

/** A field in a one-of-N code. Its value is its digits in base N. */
export interface OneOfN extends Code {
  readonly name: string;
}

/** Single-rail words that are valid from a change of `request` until that is acknowledged. There may be none. */
export interface Bundle {
  readonly request: Net;
  /** With two phases each change of the request is a token, and with four each rise. */
  readonly phases: 2 | 4;
  readonly signals: readonly Signal[];
}

/** How a port shakes hands, where that is not by dual-rail buses under one `ki` or `ko`. */
export interface Handshake {
  /** Driven by the receiver, for the whole channel or a bit each. The sender waits until all have turned. */
  readonly acknowledges: readonly Net[];
  /** Their level while the receiver waits for DATA: 1 for `ki` and `ko`, 0 for an `ack`. */
  readonly idleLevel: 0 | 1;
  readonly codes: readonly OneOfN[];
  readonly bundle?: Bundle;
  /** Of multi-threshold NCL: driven by the sender, and active for NULL. */
  readonly sleeps: readonly Control[];
}

/** Fields that travel together under one self-timed handshake. */
export interface Channel {
  readonly name: string;
  readonly buses: readonly Bus[];
  /** Driven by the receiver: high asks for DATA, low for NULL. A bare combinational block has none. */
  readonly request?: Net;
  /** Stands in for `request` on a port of any other kind. `handshakeOf` gives both kinds in this form. */
  readonly handshake?: Handshake;
}

/** Single-rail words that move on a rising clock edge at which `valid` and `ready` are high. An absent one is high. */
export interface ClockedChannel {
  readonly name: string;
  readonly signals: readonly Signal[];
  readonly valid?: Net;
  readonly ready?: Net;
}

export interface SelfTimedPorts {
  readonly style: 'ncl';
  readonly inputs: readonly Channel[];
  readonly outputs: readonly Channel[];
  /**
   * Present when the circuit relies on its delays, as bundled data and sleep gates do. Its neighbours then take time
   * to answer: `responsePs`, or by default as long as two of its own gates.
   */
  readonly timed?: { readonly because: 'bundles' | 'sleep' | 'asked'; readonly responsePs?: number };
  /** Groups of inputs, by name, of which only one at a time may be in a handshake, as a merge needs. */
  readonly turns?: readonly (readonly string[])[];
  /** Inputs that are there for a timing tool only, and stay low. */
  readonly idleClocks?: readonly Net[];
}

/** Where tokens enter and leave. A token has one field for each bus, code or signal, under its name. */
export type Ports =
  | SelfTimedPorts
  | {
      readonly style: 'sync';
      readonly clock: Net;
      readonly inputs: readonly ClockedChannel[];
      readonly outputs: readonly ClockedChannel[];
    };

/** Whether every port is four-phase dual-rail with at most one `ki` or `ko`, and answers at once, as built-in ones do. */
export function isPlainDualRail(ports: Ports | undefined): boolean {
  if (ports?.style !== 'ncl' || ports.timed || ports.turns) return false;
  return [...ports.inputs, ...ports.outputs].every(({ handshake }) => !handshake);
}

export function handshakeOf({ handshake, request }: Channel): Handshake {
  return handshake ?? { acknowledges: request === undefined ? [] : [request], idleLevel: 1, codes: [], sleeps: [] };
}

export const codeOf = ({ rail0, rail1, conditional }: Bus): Code => ({ rails: [rail0, rail1], conditional });

/** All that shows a channel's wavefronts. The request of a bundle counts as a digit with one rail. */
export function codesOf({ buses, handshake }: Channel): Code[] {
  const request = handshake?.bundle ? [{ rails: [[handshake.bundle.request]] }] : [];
  return [...buses.map(codeOf), ...(handshake?.codes ?? []), ...request];
}

export const railsIn = (codes: readonly Code[]): Net[] => codes.flatMap(({ rails }) => rails.flat());

/** The rails of each digit. */
export const digitsIn = (codes: readonly Code[]): Net[][] =>
  codes.flatMap(({ rails }) => rails[0].map((_, digit) => rails.map((rail) => rail[digit])));

/** The nets that a channel's sender drives, and those that its receiver does. */
export function wiresOf(channel: Channel | ClockedChannel): { forward: Net[]; backward: readonly Net[] } {
  const netsOf = (signals: readonly Signal[] = []) => signals.flatMap(({ nets }) => nets);
  const optional = (net: Net | undefined) => (net === undefined ? [] : [net]);
  if ('signals' in channel) {
    return { forward: [...netsOf(channel.signals), ...optional(channel.valid)], backward: optional(channel.ready) };
  }
  const { acknowledges, bundle, sleeps } = handshakeOf(channel);
  const forward = [...railsIn(codesOf(channel)), ...netsOf(bundle?.signals), ...sleeps.map(({ net }) => net)];
  return { forward, backward: acknowledges };
}
