// The raw result: its shape, and what its cells are called.
import { writeFileSync } from 'node:fs'

/** In `mixed`, each process has first used maps of other kinds. */
export type Mode = 'alone' | 'mixed'
export const MODES: Mode[] = ['alone', 'mixed']

/** The sizes that are published for the applications. */
export const [SMALL, LARGE] = [1000, 500_000]

export const APPLICATIONS: Record<string, string> = {
  orders: 'order book',
  leaderboard: 'leaderboard',
  timers: 'timers',
  window: 'sliding window',
  store: 'key-value store',
  allocator: 'allocator',
  words: 'word count',
}

export const MILLION = 1_000_000
export const VAST = 6_000_000

/** The very large maps, by what their cells have for `keys`. Strings have integers for values, and timestamps doubles. */
export const VAST_MAPS: Record<string, { keys: string; title: string }> = {
  'vast-letters': { keys: 'letters', title: '12 letters to integers' },
  'vast-urls': { keys: 'prefixed', title: 'URLs of 52 to integers' },
  'vast-timestamps': { keys: 'timestamp', title: 'Timestamps to doubles' },
}

/** The maps whose ranges are read, by what their cells have for `keys`. The last two are not counted in the mean. */
export const RANGE_MAPS: Record<string, string> = {
  'ranges-timestamps': 'Timestamps → doubles',
  'ranges-objects': 'Integers → objects',
  'ranges-letters': '12 letters → integers',
  'ranges-urls': 'URLs → integers',
  'ranges-records': '24 letters → 60, `offHeapValues`',
  'ranges-tuples': '`[user, time, id]` → integers, `copyKeys`',
  'ranges-bytes': '16-byte Buffers → integers, `copyKeys`',
  'ranges-priorities': 'A priority map, 12 letters → integers',
  'ranges-snapshot': 'A snapshot of those, with 1% changed since',
}

export const READS: Record<string, string> = {
  forEach: '`forEach`',
  forOf: '`for…of`',
  values: '`values()`',
  allKeys: 'All keys, as an array',
  page10: 'Page of 10',
  page500: 'Page of 500',
}

export const SESSIONS = 3_000_000

export const SAVED = 2_000_000

/** The maps that are saved and loaded, by what their cells have for `keys`. */
export const SAVED_MAPS: Record<string, { keys: string; values: string; title: string }> = {
  'storage-numbers': { keys: 'timestamp', values: 'doubles', title: 'Timestamps to doubles' },
  'storage-strings': { keys: 'short', values: 'integers', title: 'Short strings to integers' },
  'storage-objects': { keys: 'short', values: 'objects', title: 'Short strings to objects of three fields' },
}

/** The saves under writes, of 12 letters to numbers, by what their cells have for `keys`. `writes` come in each turn. */
export const BUSY_SAVES: Record<string, { collection: 'AvlMap' | 'AvlPriorityMap'; size: number; writes: number }> = {
  'busy-300': { collection: 'AvlMap', size: 10_000_000, writes: 300 },
  'busy-3000': { collection: 'AvlMap', size: 10_000_000, writes: 3000 },
  'busy-priorities': { collection: 'AvlPriorityMap', size: 3_000_000, writes: 300 },
}

export const SINGLE_KEY: Record<string, string> = {
  set: 'random set',
  get: 'get',
  miss: 'get that misses',
  update: 'update',
  delete: 'delete',
  floor: 'floor',
  seek: 'short read',
  cursor: 'cursor',
  scan: 'forEach',
  iterate: 'for…of',
  rank: 'rank',
  at: 'at',
  append: 'append',
  drain: 'drain',
  churn: 'pop and insert',
  book: 'side of a book',
}

/** Each work on a map with totals, and its like on a plain one. */
export const TOTALS: Record<string, string> = {
  totalsWrite: 'write',
  totalsSum: 'count',
  totalsMax: 'count',
  totalsAt: 'at',
}

export const BATCHES = ['getMany', 'setMany', 'deleteMany', 'load', 'loadMany']

export interface Cell {
  mode: Mode
  /** A kind of key; or 'app', or other work that brings its own. */
  keys: string
  size: number
  work: string
  /** For each contender, the samples of each of its processes. */
  samples: Record<string, number[][]>
}

/** Seconds to insert `count` keys. */
export interface CoreRow {
  count: number
  avlmap: number
  stdMap: number
}

export interface Result {
  machine: string
  date: string
  /** The version of each peer. */
  peers: Record<string, string>
  minutes: number
  /** The contender that the control is a second run of. */
  controlled: string
  cells: Cell[]
  core: CoreRow[]
}

/** One cell a line. */
export function writeResult(path: string, result: Result): void {
  writeFileSync(path, `${JSON.stringify(result).replaceAll('{"mode"', '\n$&')}\n`)
}
