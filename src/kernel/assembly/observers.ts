import { gateAt, gateOf, levelOf, netAt, notify, STAMPED, TRACED, WATCHED } from './gates';
import { allocate, List, setListed, setWordAt, wordAt } from './memory';
import { accounts, stamp } from './paths';
import { EVERY_CHANGE, SAME_LEVEL, TRACE_BATCH, UNKNOWN_SHIFT, WATCH_DATA, WATCH_NULL } from './protocol';
import { now } from './schedule';

/** Followed in memory by one link for each of its nets. */
@unmanaged
class Watch {
  id: u32;
  links: u32;
  needed: i32;
  high: i32;
  /** The RAM port that it wakes in place of a callback, or zero. */
  port: u32;
  isData: bool;
  isStale: bool;
}

/** Ties a watch into the list of one net. */
@unmanaged
class Link {
  next: usize;
  /** The address of the word that points here. */
  referrer: usize;
  watch: usize;
  net: u32;
}

const WATCH_BYTES: u32 = 32;

let firstLinks: usize = 0;
/** For each size class, a list of ended watches, chained through their first word. */
const freeWatches = memory.data(33 * 4);
export const staleWatches = List.placedAt(memory.data(offsetof<List>()));
export const wokenPorts = List.placedAt(memory.data(offsetof<List>()));

export let traceTimes: usize = 0;
export let traceChanges: usize = 0;
export let traceSize: u32 = 0;

export function allocateObservers(nets: u32): void {
  firstLinks = allocate(nets << 2);
  // A round can change every net once.
  traceTimes = allocate((TRACE_BATCH + nets) << 3);
  traceChanges = allocate((TRACE_BATCH + nets) << 2);
}

function linkAt(address: usize, index: u32): Link {
  return changetype<Link>(address + WATCH_BYTES + index * offsetof<Link>());
}

function sizeClass(links: u32): u32 {
  return links ? 32 - clz(links - 1) : 0;
}

function markStale(watch: Watch): void {
  if (!watch.isStale) staleWatches.push(changetype<u32>(watch));
  watch.isStale = true;
}

/** Starts a watch with room for `links` nets. Each is given by `watchNet`, and `checkWatch` ends the set-up. */
export function addWatch(id: u32, links: u32, needed: i32): usize {
  const size = sizeClass(links);
  let address: usize = wordAt(freeWatches, size);
  if (address) setWordAt(freeWatches, size, load<u32>(address));
  else address = allocate(WATCH_BYTES + (offsetof<Link>() << size));
  const watch = changetype<Watch>(address);
  watch.id = id;
  watch.links = 0;
  watch.needed = needed;
  watch.high = 0;
  watch.port = 0;
  watch.isData = false;
  watch.isStale = false;
  return address;
}

export function tieToPort(address: usize, port: usize): usize {
  changetype<Watch>(address).port = u32(port);
  return address;
}

export function showsData(address: usize): bool {
  return changetype<Watch>(address).isData;
}

export function watchNet(address: usize, net: u32): void {
  const watch = changetype<Watch>(address);
  const link = linkAt(address, watch.links++);
  link.watch = address;
  link.net = net;
  link.referrer = firstLinks + (net << 2);
  link.next = load<usize>(link.referrer);
  if (link.next) changetype<Link>(link.next).referrer = changetype<usize>(link);
  store<Link>(link.referrer, link);
  gateOf(net).flags |= WATCHED;
  watch.high += levelOf(net);
}

/** Returns whether the wavefront is there already, and so needs a round. */
export function checkWatch(address: usize): bool {
  const watch = changetype<Watch>(address);
  if (watch.needed !== EVERY_CHANGE && watch.high >= watch.needed) markStale(watch);
  return watch.isStale;
}

export function removeWatch(address: usize): void {
  const watch = changetype<Watch>(address);
  for (let index: u32 = 0; index < watch.links; index++) {
    const link = linkAt(address, index);
    store<usize>(link.referrer, link.next);
    if (link.next) changetype<Link>(link.next).referrer = link.referrer;
    if (!wordAt(firstLinks, link.net)) gateOf(link.net).flags &= ~WATCHED;
  }
  if (watch.isStale) {
    let index: u32 = 0;
    while (staleWatches.at(index) !== u32(address)) index++;
    setWordAt(staleWatches.data, index, staleWatches.at(--staleWatches.size));
  }
  const size = sizeClass(watch.links);
  store<u32>(address, wordAt(freeWatches, size));
  setWordAt(freeWatches, size, u32(address));
}

/** Takes note of the watched, traced and stamped among the wheel's entries from `from` up to `end`, which have just changed. */
export function observe(from: usize, end: usize): void {
  const time = f64(i64(now));
  let size = traceSize;
  for (let at = from; at < end; at += 4) {
    const address = load<u32>(at);
    const flags = gateAt(address).flags;
    const net = netAt(address);
    if (flags & STAMPED) stamp(net);
    if (!(flags & (WATCHED | TRACED))) continue;
    const level = levelOf(net);
    if (flags & TRACED) {
      store<f64>(traceTimes + (size << 3), time);
      setWordAt(traceChanges, size++, (net << 1) | level);
    }
    if (flags & WATCHED) inline.always(tellWatches(net, 2 * i32(level) - 1));
  }
  traceSize = size;
  if (size >= u32(TRACE_BATCH)) setListed(true);
}

/** `step` is what the net's level has grown by. */
export function tellWatches(net: u32, step: i32): void {
  for (let link: usize = wordAt(firstLinks, net); link; link = changetype<Link>(link).next) {
    const watch = changetype<Watch>(changetype<Link>(link).watch);
    watch.high += step;
    markStale(watch);
  }
}

/** As `observe`, for one change from or to x or z. `unknown` is the new value if it is one of those. */
export function observeUnknown(net: u32, unknown: u32, step: i32): void {
  const flags = gateOf(net).flags;
  if (accounts) stamp(net);
  if (flags & WATCHED) tellWatches(net, step);
  if (!(flags & TRACED)) return;
  const marks = (unknown << UNKNOWN_SHIFT) | (step ? 0 : SAME_LEVEL);
  store<f64>(traceTimes + (traceSize << 3), f64(i64(now)));
  setWordAt(traceChanges, traceSize++, (net << 1) | levelOf(net) | marks);
}

export function wakeWatches(): void {
  for (let index: u32 = 0; index < staleWatches.size; index++) {
    const watch = changetype<Watch>(staleWatches.at(index));
    watch.isStale = false;
    if (watch.needed !== EVERY_CHANGE) {
      if (watch.isData ? watch.high !== 0 : watch.high < watch.needed) continue;
      watch.isData = !watch.isData;
    }
    if (watch.port) wokenPorts.push(watch.port);
    else notify(watch.isData || watch.needed === EVERY_CHANGE ? WATCH_DATA : WATCH_NULL, watch.id);
  }
  staleWatches.size = 0;
}

export function setTraced(net: u32, isTraced: bool): void {
  const gate = gateOf(net);
  gate.flags = isTraced ? gate.flags | TRACED : gate.flags & ~TRACED;
}

/** Returns the number of changes in the trace, and starts it anew. */
export function takeTrace(): u32 {
  const size = traceSize;
  traceSize = 0;
  return size;
}
