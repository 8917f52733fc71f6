/** What the generator copies from a real table. The counts are of data collected by RouteViews (CC BY 4.0). */
export interface Profile {
  width: number;
  /** For each length: its prefixes, and how many of them lie inside no other. */
  lengths: Readonly<Record<number, readonly [all: number, outermost: number]>>;
  /** The bounds of the first byte of an address. */
  firstByte: readonly [number, number];

  // The rest is fitted to the real table's trie size, nesting and spread.
  /** The chance that a run of neighbours goes on. */
  run: number;
  /** The mean number of low bits in which a new outermost run differs from an older prefix. */
  scatter: number;
  /** The same for a nested run and an older one, when it settles near one, and the chance that it does. */
  innerScatter: number;
  settle: number;
  /** The chance that a nested run may lie one level deeper, again and again. */
  deepen: number;
}

/** The peering routes of the Johannesburg exchange, JINX, on 30 May 2014: 2,883 prefixes. */
export const EXCHANGE: Profile = {
  width: 32,
  // biome-ignore format: a histogram reads best packed
  lengths: {
    12: [1, 1], 13: [9, 9], 14: [12, 2], 15: [9, 8], 16: [82, 67], 17: [26, 18], 18: [46, 32], 19: [82, 71],
    20: [147, 98], 21: [163, 124], 22: [299, 226], 23: [234, 104], 24: [1773, 787],
  },
  firstByte: [1, 223],
  run: 0.6,
  scatter: 4.8,
  innerScatter: 5.2,
  settle: 0.55,
  deepen: 0.65,
};

/** The full IPv4 table of 1 November 2015: 606,138 prefixes. */
export const FULL_IPV4: Profile = {
  width: 32,
  // biome-ignore format: a histogram reads best packed
  lengths: {
    8: [17, 17], 9: [13, 5], 10: [36, 36], 11: [97, 93], 12: [263, 239], 13: [508, 422], 14: [1035, 908],
    15: [1802, 1456], 16: [13138, 9959], 17: [7907, 4294], 18: [13236, 6859], 19: [27375, 14870], 20: [39507, 18917],
    21: [42113, 20724], 22: [65336, 34714], 23: [57549, 22647], 24: [323926, 141028], 25: [1159, 15], 26: [983, 3],
    27: [909, 4], 28: [1086, 5], 29: [1792, 7], 30: [2239, 14], 31: [68, 0], 32: [4044, 33],
  },
  firstByte: [1, 223],
  run: 0.65,
  scatter: 4,
  innerScatter: 3,
  settle: 0.5,
  deepen: 0.58,
};

/** The full IPv6 table of the same day: 27,693 prefixes. */
export const FULL_IPV6: Profile = {
  width: 128,
  // biome-ignore format: a histogram reads best packed
  lengths: {
    16: [1, 1], 19: [2, 2], 20: [9, 9], 21: [3, 3], 22: [4, 4], 23: [4, 4], 24: [19, 16], 25: [5, 4], 26: [14, 12],
    27: [16, 14], 28: [70, 58], 29: [859, 853], 30: [100, 72], 31: [71, 42], 32: [7262, 6964], 33: [313, 113],
    34: [213, 77], 35: [251, 93], 36: [1004, 436], 37: [95, 47], 38: [203, 139], 39: [73, 19], 40: [1221, 614],
    41: [188, 30], 42: [200, 92], 43: [149, 12], 44: [1125, 287], 45: [119, 53], 46: [379, 83], 47: [191, 113],
    48: [12142, 7314], 49: [24, 2], 50: [5, 0], 51: [2, 0], 52: [17, 2], 54: [1, 0], 55: [1, 0], 56: [180, 6],
    58: [1, 0], 60: [10, 0], 62: [1, 0], 64: [772, 24], 65: [1, 0], 92: [2, 0], 96: [1, 1], 112: [5, 0], 116: [2, 0],
    120: [2, 0], 123: [1, 0], 124: [12, 0], 125: [12, 0], 126: [269, 0], 127: [25, 0], 128: [42, 2],
  },
  firstByte: [0x20, 0x2c],
  run: 0.57,
  scatter: 8.2,
  innerScatter: 5.6,
  settle: 0.9,
  deepen: 0.37,
};
