// Timing one trial.

export interface Trial {
  count: number
  /** It builds or empties whole maps. */
  wholeMap?: true
  /** Timed. Given what `reads` returns, it says how many answers were right, which must be all `count`. */
  run(map: unknown): number
  reads?(): unknown
  before?(): void
  after?(): void
}

/** Figures by name: a workload gives one, and a measure of memory two or more. */
export type Sample = Record<string, number>

export function nanoseconds(run: () => unknown): number {
  const start = process.hrtime.bigint()
  run()
  return Number(process.hrtime.bigint() - start)
}

export function check(name: string, right: number, count: number): void {
  if (right !== count) throw new Error(`${right} of ${count} answers were right in ${name}`)
}

/** Nanoseconds an operation. */
export function time(name: string, trial: Trial): number {
  trial.before?.()
  const map = trial.reads?.()
  let right = 0
  const elapsed = nanoseconds(() => {
    right = trial.run(map)
  })
  trial.after?.()
  check(name, right, trial.count)
  return elapsed / trial.count
}
