// A plane is 16 bytes: for each of 128 tokens, whether a net switches. Plane n is at `planes + 16 * n`.

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

/**
 * Runs the operations from `first` up to `end`. Each is four addresses of planes, A to D, and writes AB + CD to the
 * next plane from `result` on. With one form there is nothing to decode and no branch.
 */
export function evaluate(first: usize, end: usize, result: usize): void {
  for (let at = first; at < end; at += 16, result += 16) {
    const left = v128.and(v128.load(load<usize>(at)), v128.load(load<usize>(at, 4)));
    const right = v128.and(v128.load(load<usize>(at, 8)), v128.load(load<usize>(at, 12)));
    v128.store(result, v128.or(left, right));
  }
}

/** Adds each plane's ones to its 64-bit count. */
export function count(first: usize, end: usize, counts: usize): void {
  for (let plane = first; plane < end; plane += 16, counts += 8) {
    store<u64>(counts, load<u64>(counts) + popcnt(load<u64>(plane)) + popcnt(load<u64>(plane, 8)));
  }
}
