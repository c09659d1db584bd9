/** Entries in one map. The core's AVL_MAX_ENTRIES. */
export const MAX_ENTRIES = 2 ** 28

/** Code units and bytes in one key, all told. */
export const MAX_KEY_SIZE = 2 ** 20

/** Code units or bytes. A shorter key needs no accounting. */
export const SHORT_KEY = 512

/** Keys in a batch that needs a JavaScript array as long. V8 makes longer ones slowly, and then not at all. */
export const MAX_ARRAY_BATCH = 2 ** 25

/** Entries that are read into one array. V8 ends the process if one grows much longer. */
export const MAX_ARRAY = 112_000_000

/** Levels of arrays in a tuple. */
export const MAX_DEPTH = 32
