import { levelOf } from './gates';
import { accessRam, finishRamWrite } from './host';
import { allocateZeroed, wordAt } from './memory';
import { addWatch, showsData, tieToPort, wokenPorts } from './observers';
import { PORT_TICKS } from './protocol';
import { duePorts, IS_PORT, now, request } from './schedule';

// This file mirrors ../rams/ncl-port.ts and ../rams/clocked-port.ts. A list of nets starts with its length.

/** Phases that wait for levels, and then those that wait for the port's timer. */
const IDLE: u32 = 0;
const ANSWER_READY: u32 = 1;
const FINISHED: u32 = 2;
const READING: u32 = 3;
const WRITING: u32 = 4;
const ANSWERING: u32 = 5;
const EMPTYING: u32 = 6;

const NO_NET: u32 = u32.MAX_VALUE;

/** What the server fills in. The chunks of the address and of the word follow it. */
@unmanaged
class Mailbox {
  latency: f64;
  acknowledge: f64;
  cycle: f64;
  returnToNull: f64;
}

@unmanaged
class Port {
  /** When a handshaking port can take a request again, or when a clocked one shows its last answer. */
  until: u64;
  id: u32;
  mailbox: Mailbox;
  word: usize;
  wordChunks: u32;
  hasNullColumn: bool;
  /** Nets, or rails 1. */
  address: usize;
  dataIn: usize;
  write: u32;
  dataOut: usize;
  isNull: u32;

  /** Of a clocked port. `shown` is the word on `dataOut`. */
  clock: u32;
  enable: u32;
  shown: usize;

  /** Of a handshaking port. */
  phase: u32;
  hasAnswer: bool;
  addressWatch: usize;
  dataWatch: usize;
  dataOut0: usize;
  isNull0: u32;
  ki: u32;
  ko: u32;
}

/** Each is `net << 1 | activeLevel`. */
let resets: usize = 0;

export function setResets(list: usize): void {
  resets = list;
}

export function addPort(id: u32, addressChunks: u32, wordChunks: u32, hasNullColumn: bool): usize {
  const port = changetype<Port>(allocateZeroed(offsetof<Port>()));
  const mailbox = allocateZeroed(8 * PORT_TICKS + 4 * (addressChunks + 2 * wordChunks));
  port.id = id;
  port.mailbox = changetype<Mailbox>(mailbox);
  port.word = mailbox + 8 * PORT_TICKS + 4 * addressChunks;
  port.shown = port.word + 4 * wordChunks;
  port.wordChunks = wordChunks;
  port.hasNullColumn = hasNullColumn;
  port.clock = NO_NET;
  return changetype<usize>(port);
}

export function addPortWatch(port: usize, links: u32, needed: i32): usize {
  return tieToPort(addWatch(0, links, needed), port);
}

export function wirePort(at: usize, address: usize, dataIn: usize, write: u32, dataOut: usize, isNull: u32): void {
  const port = changetype<Port>(at);
  port.address = address;
  port.dataIn = dataIn;
  port.write = write;
  port.dataOut = dataOut;
  port.isNull = isNull;
}

export function clockPort(at: usize, clock: u32, enable: u32): void {
  changetype<Port>(at).clock = clock;
  changetype<Port>(at).enable = enable;
}

export function shakeHands(
  at: usize,
  asking: usize,
  giving: usize,
  dataOut0: usize,
  isNull0: u32,
  ki: u32,
  ko: u32,
): void {
  const port = changetype<Port>(at);
  port.addressWatch = asking;
  port.dataWatch = giving;
  port.dataOut0 = dataOut0;
  port.isNull0 = isNull0;
  port.ki = ki;
  port.ko = ko;
  drive(ko, 1, 0);
}

export function leaveOpen(at: usize, hasAnswer: bool, readyTicks: f64, acknowledge: f64, returnToNull: f64): void {
  const port = changetype<Port>(at);
  port.phase = FINISHED;
  port.hasAnswer = hasAnswer;
  port.until = u64(readyTicks);
  port.mailbox.acknowledge = acknowledge;
  port.mailbox.returnToNull = returnToNull;
  readChunks(port.dataOut, port.word, port.shown);
}

function drive(net: u32, level: u32, ticks: u64): void {
  request((net << 3) | level, ticks);
}

function wait(port: Port, phase: u32, ticks: u64): void {
  port.phase = phase;
  request(changetype<u32>(port) | IS_PORT, ticks);
}

function inReset(): bool {
  for (let index = wordAt(resets, 0); index > 0; index--) {
    if (levelOf(wordAt(resets, index) >> 1) === (wordAt(resets, index) & 1)) return true;
  }
  return false;
}

function readChunks(nets: usize, first: usize, end: usize): void {
  const count = wordAt(nets, 0);
  let bit: u32 = 0;
  for (let at = first; at < end; at += 4) {
    let chunk: u32 = 0;
    for (const last = min(count, bit + 32); bit < last; bit++) chunk |= levelOf(wordAt(nets, bit + 1)) << bit;
    store<u32>(at, chunk);
  }
}

/** Whether TypeScript has something to do after this round. */
let mustReturn = false;

function isWriting(port: Port): bool {
  return port.write !== NO_NET && levelOf(port.write) !== 0;
}

function access(port: Port, isWrite: bool): void {
  const mailbox = changetype<usize>(port.mailbox);
  readChunks(port.address, mailbox + 8 * PORT_TICKS, port.word);
  if (isWrite) readChunks(port.dataIn, port.word, port.shown);
  if (accessRam(port.id, mailbox, isWrite, f64(i64(now)))) mustReturn = true;
}

function answersNull(port: Port): bool {
  if (port.isNull === NO_NET || !port.hasNullColumn) return false;
  for (let chunk: u32 = 0; chunk < port.wordChunks; chunk++) if (wordAt(port.word, chunk)) return false;
  return true;
}

function tick(port: Port): void {
  if (!levelOf(port.clock) || !levelOf(port.enable) || inReset()) return;
  const isWrite = isWriting(port);
  access(port, isWrite);
  if (isWrite) return;
  port.until = max(port.until, now + u64(i64(port.mailbox.latency)));
  const ticks = port.until - now;
  const isNull = answersNull(port);
  if (port.isNull !== NO_NET) drive(port.isNull, u32(isNull), ticks);
  if (isNull) return;
  for (let chunk: u32 = 0; chunk < port.wordChunks; chunk++) {
    const bits = wordAt(port.word, chunk);
    for (let differing = bits ^ wordAt(port.shown, chunk); differing; differing &= differing - 1) {
      const bit = ctz(differing);
      const index = (chunk << 5) + bit;
      if (index >= wordAt(port.dataOut, 0)) break;
      drive(wordAt(port.dataOut, index + 1), (bits >> bit) & 1, ticks);
    }
    store<u32>(port.shown + (chunk << 2), bits);
  }
}

function driveAnswer(port: Port, level: u32, ticks: u64): void {
  const isNull = answersNull(port);
  if (port.isNull !== NO_NET) drive(isNull ? port.isNull : port.isNull0, level, ticks);
  if (isNull) return;
  for (let bit: u32 = 0, count = wordAt(port.dataOut, 0); bit < count; bit++) {
    const rails = select<usize>(port.dataOut, port.dataOut0, (wordAt(port.word, bit >> 5) >> bit) & 1);
    drive(wordAt(rails, bit + 1), level, ticks);
  }
}

function giveAnswer(port: Port, ticks: u64): void {
  driveAnswer(port, 1, ticks);
  wait(port, ANSWERING, ticks);
}

function take(port: Port, hasData: bool): void {
  const isWrite = isWriting(port);
  if (isWrite && port.dataWatch && !hasData) return;
  access(port, isWrite);
  const latency = u64(i64(port.mailbox.latency));
  port.until = now + u64(i64(port.mailbox.cycle));
  port.hasAnswer = !isWrite;
  drive(port.ko, 0, isWrite ? latency : u64(i64(port.mailbox.acknowledge)));
  wait(port, isWrite ? WRITING : READING, latency);
}

function returnToNull(port: Port): void {
  const emptyTicks = u64(i64(port.hasAnswer ? port.mailbox.returnToNull : port.mailbox.acknowledge));
  if (port.hasAnswer) driveAnswer(port, 0, emptyTicks);
  const idleTicks = max(now + emptyTicks, port.until) - now;
  drive(port.ko, 1, idleTicks);
  wait(port, EMPTYING, idleTicks);
}

function step(port: Port): void {
  const hasAddress = showsData(port.addressWatch);
  const hasData = port.dataWatch !== 0 && showsData(port.dataWatch);
  if (port.phase === IDLE) {
    if (hasAddress && !inReset()) take(port, hasData);
  } else if (port.phase === ANSWER_READY) {
    if (levelOf(port.ki)) giveAnswer(port, u64(i64(port.mailbox.acknowledge)));
  } else if (port.phase === FINISHED && !hasAddress && !hasData) {
    if (!port.hasAnswer || !levelOf(port.ki)) returnToNull(port);
  }
}

function endWait(port: Port): void {
  if (port.phase === READING) {
    if (levelOf(port.ki)) giveAnswer(port, 0);
    else port.phase = ANSWER_READY;
    return;
  }
  if (port.phase === WRITING) finishRamWrite(port.id);
  port.phase = port.phase === EMPTYING ? IDLE : FINISHED;
  step(port);
}

/** Ends a round, as the ports' watchers and timers. Returns whether TypeScript has something to do. */
export function servePorts(): bool {
  mustReturn = false;
  for (let index: u32 = 0; index < wokenPorts.size; index++) {
    const port = changetype<Port>(wokenPorts.at(index));
    if (port.clock === NO_NET) step(port);
    else tick(port);
  }
  for (let index: u32 = 0; index < duePorts.size; index++) endWait(changetype<Port>(duePorts.at(index)));
  wokenPorts.size = 0;
  duePorts.size = 0;
  return mustReturn;
}
