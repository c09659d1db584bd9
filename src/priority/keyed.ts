import type { Engine } from '../engines/engine.js'
import type { Ranked, Tie } from './ranked.js'

/**
 * The engine of a priority map of numbers in C. Like any priority map's, its sort keys are `Ranked` entries, so walks, ranges,
 * totals and snapshots are written once. It is called keyed because it also finds an entry by its key, so the map needs no
 * directory. A value is called a score here, as in C.
 */
export interface KeyedEngine extends Engine {
  readonly isKeyed: true
  entryOf(key: unknown): Ranked | undefined
  hasKey(key: unknown): boolean
  scoreOf(key: unknown): number | undefined
  /** -1 if it is absent. */
  rankOfKey(key: unknown): number

  // With no snapshot or totals to tell, each of these is a whole change.
  /** Says whether the key is new. One that has this score already keeps its place. */
  assign(key: unknown, score: number, tie: Tie, overwrite: boolean): boolean
  removeKey(key: unknown): boolean
}

export function isKeyed(engine: Engine): engine is KeyedEngine {
  return (engine as Partial<KeyedEngine>).isKeyed === true
}
