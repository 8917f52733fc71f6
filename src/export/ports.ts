import { macroPins } from '../netlist/macros.ts';
import { type Channel, type ClockedChannel, type Net, type Netlist, NO_CELL } from '../netlist/netlist.ts';
import { Namespace } from './text.ts';

/** A port of the top module. */
export interface Pin {
  readonly name: string;
  readonly direction: 'input' | 'output';
  readonly nets: readonly Net[];
  /** What the modules below the top call it, where its own name might clash. */
  readonly innerName?: string;
}

/** One field of a token: its two rails, or one pin when clocked. */
export interface FieldPins {
  readonly name: string;
  readonly pins: readonly Pin[];
  readonly optional: boolean;
}

export interface ChannelPins {
  readonly name: string;
  readonly fields: readonly FieldPins[];
  /** `ki`, `ko` or `ready`. */
  readonly request?: Pin;
  readonly valid?: Pin;
}

export interface Pinout {
  readonly pins: readonly Pin[];
  readonly inputs: readonly ChannelPins[];
  readonly outputs: readonly ChannelPins[];
  readonly clock?: Pin;
  readonly reset?: Pin;
}

/** A field with such a name would be read back as a channel's own signal. */
const HANDSHAKE = /^(valid|ready)(_|$)|_(valid|ready)$/i;

type AnyChannel = Channel | ClockedChannel;
const fieldNames = (channel: AnyChannel) => ('buses' in channel ? channel.buses : channel.signals).map((f) => f.name);

/** Whether the ports are more than rails, `ki`, `ko` and one reset. They then keep their names, and get no bench. */
export function hasOwnPins({ ports, reset }: Netlist): boolean {
  const channels = ports?.style === 'ncl' ? [...ports.inputs, ...ports.outputs] : [];
  return reset?.others !== undefined || channels.some(({ handshake }) => handshake);
}

/** Names the ports: fields by their own names, with the channel's in front only where that is needed. */
export function pinoutOf(netlist: Netlist): Pinout {
  const { reset } = netlist;
  const ports = hasOwnPins(netlist) ? undefined : netlist.ports;
  const names = new Namespace();
  const pins: Pin[] = [];
  const pin = (name: string, direction: Pin['direction'], nets: readonly Net[], innerName?: string) => {
    pins.push({ name: names.take(name), direction, nets, innerName });
    return pins[pins.length - 1];
  };
  const single = (name: string, direction: Pin['direction'], net: Net | undefined, innerName?: string) =>
    net === undefined ? undefined : pin(name, direction, [net], innerName);
  const everyField = [...(ports?.inputs ?? []), ...(ports?.outputs ?? [])].flatMap(fieldNames);

  const side = (channels: readonly AnyChannel[], forward: Pin['direction']) =>
    channels.map((channel): ChannelPins => {
      const backward = forward === 'input' ? 'output' : 'input';
      const inFull = (name: string) => `${channel.name}_${name}`;
      const named = (name: string) =>
        channels.length > 1 || everyField.indexOf(name) !== everyField.lastIndexOf(name) ? inFull(name) : name;
      if ('buses' in channel) {
        const fields = channel.buses.map(({ name, rail0, rail1, conditional = false }) => {
          const rails = [rail0, rail1].map((nets, rail) =>
            pin(`${named(name)}_${rail}`, forward, nets, `${inFull(name)}_${rail}`),
          );
          return { name, pins: rails, optional: conditional };
        });
        const word = forward === 'input' ? 'ko' : 'ki';
        const request = single(named(word), backward, channel.request, inFull(word));
        return { name: channel.name, fields, request };
      }
      return {
        name: channel.name,
        fields: channel.signals.map(({ name, nets }) => ({
          name,
          pins: [
            pin(
              nets.length === 1 && HANDSHAKE.test(name) ? `${inFull(name)}_bit` : named(name),
              forward,
              nets,
              inFull(name),
            ),
          ],
          optional: false,
        })),
        valid: single(inFull('valid'), forward, channel.valid),
        request: single(inFull('ready'), backward, channel.ready),
      };
    });

  const clock = single('clk', 'input', ports?.style === 'sync' ? ports.clock : undefined);
  const resetPin = single(reset?.activeLevel === 0 ? 'rst_n' : 'rst', 'input', reset?.net);
  const [inputs, outputs] = [side(ports?.inputs ?? [], 'input'), side(ports?.outputs ?? [], 'output')];
  if (!ports) for (const { name, direction, nets } of looseSignals(netlist)) pin(name, direction, nets);
  return { pins, inputs, outputs, clock, reset: resetPin };
}

/** Without channels, the signals of the top scope are the ports: inputs where nothing drives them. */
function looseSignals({ signals, cellOf, macros, reset }: Netlist): Pin[] {
  const taken = new Set([reset?.net, ...macros.flatMap((macro) => macroPins(macro).outputs)]);
  return signals
    .filter(({ scope, nets }) => scope === 0 && nets.length > 0 && nets[0] !== reset?.net)
    .map(({ name, nets }) => {
      const isInput = nets.every((net) => cellOf[net] === NO_CELL && !taken.has(net));
      if (isInput) for (const net of nets) taken.add(net);
      return { name, direction: isInput ? 'input' : 'output', nets };
    });
}
