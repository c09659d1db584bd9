/** Entries in one map. The core's AVL_MAX_ENTRIES. */
export const MAX_ENTRIES = 2 ** 28

/** Code units and bytes in one key, all told. */
export const MAX_KEY_SIZE = 2 ** 20

/** Levels of arrays in a tuple. */
export const MAX_DEPTH = 32
