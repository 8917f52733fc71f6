import { PLANE_BYTES } from './protocol';

/**
 * Runs the operations from `first` up to `end`. Each is four addresses of planes, A to D, and writes AB + C(not D) to
 * the next plane from `result` on. With one form there is nothing to decode and no branch.
 */
export function evaluate(first: usize, end: usize, result: usize): void {
  for (let at = first; at < end; at += 16, result += PLANE_BYTES) {
    const left = v128.and(v128.load(load<usize>(at)), v128.load(load<usize>(at, 4)));
    const right = v128.andnot(v128.load(load<usize>(at, 8)), v128.load(load<usize>(at, 12)));
    v128.store(result, v128.or(left, right));
  }
}

/** Adds to each plane's 64-bit count its ones among those of the plane `mask`. */
export function count(first: usize, end: usize, mask: usize, counts: usize): void {
  const low = load<u64>(mask);
  const high = load<u64>(mask, 8);
  for (let plane = first; plane < end; plane += PLANE_BYTES, counts += 8) {
    store<u64>(counts, load<u64>(counts) + popcnt(load<u64>(plane) & low) + popcnt(load<u64>(plane, 8) & high));
  }
}

@unmanaged
class Shift {
  from: usize;
  to: usize;
  /** The last bit of `from` in the batch before. */
  carry: u32;
}

/** Copies planes one wave on. Returns whether any changed. */
export function shift(first: usize, end: usize): bool {
  let changes: u64 = 0;
  for (let at = first; at < end; at += offsetof<Shift>()) {
    const record = changetype<Shift>(at);
    const from = load<u64>(record.from);
    const low = (from << 1) | record.carry;
    const high = (load<u64>(record.from, 8) << 1) | (from >> 63);
    changes |= (low ^ load<u64>(record.to)) | (high ^ load<u64>(record.to, 8));
    store<u64>(record.to, low);
    store<u64>(record.to, high, 8);
  }
  return changes !== 0;
}

/** Ends a batch. */
export function carryOver(first: usize, end: usize): void {
  for (let at = first; at < end; at += offsetof<Shift>()) {
    const record = changetype<Shift>(at);
    record.carry = load<u32>(record.from, 12) >> 31;
  }
}
