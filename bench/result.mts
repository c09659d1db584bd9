// The raw result: its shape, and what its cells are called.
import { writeFileSync } from 'node:fs'

/** In `mixed`, each process has first used maps of other kinds. */
export type Mode = 'alone' | 'mixed'
export const MODES: Mode[] = ['alone', 'mixed']
export const MODE_TITLES: Record<Mode, string> = { alone: 'one kind of key', mixed: 'after other kinds' }

export const SIZES = [100, 1000, 10_000, 100_000, 1_000_000]

/** The workloads of the geometric means. */
export const SINGLE_KEY_TITLES: Record<string, string> = {
  set: 'set, random',
  append: 'set, ascending',
  get: 'get, hit',
  miss: 'get, miss',
  delete: 'delete',
  floor: 'floor',
  seek: 'seek, read 10',
  cursor: 'cursor, read 2',
  scan: 'scan, callback',
  iterate: 'scan, for…of',
  rank: 'rank',
  at: 'at',
  drain: 'empty from the front',
  churn: 'pop first, insert',
  book: 'order book',
}
export const SINGLE_KEY = Object.keys(SINGLE_KEY_TITLES)

export const WORK_TITLES: Record<string, string> = {
  ...SINGLE_KEY_TITLES,
  getMany: 'getMany',
  setMany: 'setMany',
  deleteMany: 'deleteMany',
  load: 'load, constructor',
  loadMany: 'load, one setMany',
  snapshot: 'snapshot',
}

/** A peer has no batch calls, so its figure for one is that of its own way to do the same. */
export const STAND_IN: Record<string, string> = {
  getMany: 'get',
  setMany: 'set',
  deleteMany: 'delete',
  loadMany: 'load',
}

export type Cell = [keys: string, size: number, work: string]
export const cellName = (...cell: Cell): string => cell.join('/')

/** From a cell's name and a contender to its samples. */
export type Cells = Record<string, Record<string, number[]>>

export interface Machine {
  date: string
  cpu: string
  cores: number
  memoryGiB: number
  platform: string
  node: string
  peers: Record<string, string>
}

/** Seconds to insert `count` keys. */
export interface CoreRow {
  count: number
  avlmap: number
  stdMap: number
}

export interface Result {
  machine: Machine
  minutes: number
  cells: Record<Mode, Cells>
  core: CoreRow[]
}

/** One cell a line. */
export function writeResult(path: string, result: Result): void {
  writeFileSync(path, `${JSON.stringify(result).replace(/"\w+\/\d+\//g, '\n$&')}\n`)
}
