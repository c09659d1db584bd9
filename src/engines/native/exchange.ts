/**
 * The memory through which the native engine and the addon pass keys and results, one for each copy of this package
 * in each thread. The addon sees the same bytes (csrc/addon/exchange.h), so its calls need no arguments.
 *
 * Any map may overwrite any of it. The engine runs no user code, and reads a result before it returns.
 */
import { MAX_KEY_SIZE } from '../../keys/limits.js'

/** Entries in a run. A slot is its node's number times this, plus a cell. The core's AVL_RUN_CAPACITY. */
export const RUN_CAPACITY = 128

/** The most entries in one read, or in one chunk of a batch. */
export const WINDOW = 256
/** The row at which a read starts. The entry behind it, if asked for, comes before. */
export const FIRST = 1

/** Room for the longest packed key: a tuple of strings of one unit takes five bytes for each. */
export const KEY_SPACE = 5 * MAX_KEY_SIZE + 64

// Positions in `header`.
export const HANDLE = 0
export const SERIAL = 1
export const RESULT = 2
/** How many of `bytes` are the key. */
export const KEY_LENGTH = 3
/** How many pairs are in `moves`. The engine sets it to 0 before each change. */
export const MOVE_COUNT = 4
/** After a removal: every slot in use is less than this. */
export const SLOT_LIMIT = 5
/** The slot, rank or hint at which an operation starts. */
export const FROM = 6
export const MODE = 7
export const COUNT = 8
/** That of a priority map's member. */
export const KIND = 9
/** Whether the strings that were read lie apart from `bytes`, at two bytes a unit. */
export const IS_WIDE = 10

// Bits of MODE.
export const REVERSE = 1
export const INCLUSIVE = 2
/** Also write the entry behind the first, or NO_SLOT, just before FIRST. */
export const BEHIND = 4
/** Give keys as the strings that they were packed from. */
export const AS_STRING = 8
/** An insertion gives a key that is there the new value. */
export const OVERWRITE = 16
/** What else to find out about a key, or a priority map's member. */
export const WITH_ENTRY = 32
export const WITH_RANK = 64
/** A read of one entry, or a pop, gives its key too. */
export const WITH_KEY = 128
/** Give the prefix that keys share just once. */
export const TAILS = 256
/** A pop goes no further than the call's key. */
export const BOUNDED = 512

/** As KEY_LENGTH: the key is the call's argument. */
export const KEY_IS_ARGUMENT = -1

/** As the target of a move: the entry was removed. */
export const NO_SLOT = -1

const ROWS = WINDOW + 2 * FIRST
const MOVE_SPACE = 2 * WINDOW * 3 * RUN_CAPACITY

const NUMBERS_START = 64
const VALUES_START = NUMBERS_START + 8 * ROWS
const SLOTS_START = VALUES_START + 8 * ROWS
const MARKS_START = SLOTS_START + 4 * ROWS
const MOVES_START = MARKS_START + 4 * WINDOW
const BYTES_START = MOVES_START + 4 * MOVE_SPACE
// The addon copies a string's code units to the end. Pages that are never touched cost no memory.
const LENGTH = BYTES_START + KEY_SPACE + 2 * (MAX_KEY_SIZE + 8)

/** Shared where possible, because such a buffer cannot be detached from under the addon. */
export const buffer: ArrayBufferLike =
  typeof SharedArrayBuffer === 'function' ? new SharedArrayBuffer(LENGTH) : new ArrayBuffer(LENGTH)

export const numberKey = new Float64Array(buffer, 0, 1)
export const header = new Int32Array(buffer, 8, 14)
/** The sort keys of the entries read, if they are numbers. */
export const numbers = new Float64Array(buffer, NUMBERS_START, ROWS)
/** What C has, or is to have, of their values. A single key's is the first. */
export const values = new Float64Array(buffer, VALUES_START, ROWS)
/** The slots of the entries read. */
export const slots = new Int32Array(buffer, SLOTS_START, ROWS)
/** For each key of a batch: going in, where its bytes end; coming out, how many moves precede its slot. After a read of keys or strings, where each ends. */
export const marks = new Int32Array(buffer, MARKS_START, WINDOW)
/** Pairs of slots, from and to, in the order in which entries moved. */
export const moves = new Int32Array(buffer, MOVES_START, MOVE_SPACE)
export const bytes = new Uint8Array(buffer, BYTES_START, KEY_SPACE)
export const byteView = new DataView(buffer, BYTES_START, KEY_SPACE)
