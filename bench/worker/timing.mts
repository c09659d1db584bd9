// Taking one sample. It needs --expose-gc.

export interface Trial {
  /** The operations in a run. */
  count: number
  /** Timed. It says how many answers were right, which must be all `count`; or else, if `digests`, gives their digest. */
  run(): number
  /** The driver checks that every process gives the same digest, so a sample is then exactly one run. */
  digests?: true
  before?(): void
  after?(): void
}

export interface Sample {
  /** By name: nanoseconds an operation, or bytes. There are none from a contender that sits the work out. */
  figures: Record<string, number>
  digest?: number
}

/** Work that is not a timed trial. */
export type Measure = () => Sample['figures'] | Promise<Sample['figures']>

/** Work that brings its own keys. */
export interface Prepared {
  trials: Record<string, Trial | undefined>
  measures?: Record<string, Measure>
}

const LEAST_NANOSECONDS = 5e6
const bin: unknown[] = []

export const collect = globalThis.gc as (options?: { type: 'minor' }) => void
const scavenge = (): void => collect({ type: 'minor' })
/** What a collection costs when there is nothing to do. */
let idleScavenge = Number.POSITIVE_INFINITY

/**
 * V8 gives back the young generation's pages when a process allocates little, as one that waits for its turn does. The
 * next run would then pay a page fault for each, which no busy program does. A few megabytes of garbage prevent that.
 */
function litter(): void {
  for (let i = 0; i < 512; i++) bin[0] = new Array(1024)
}

export function nanoseconds(run: () => unknown): number {
  const start = process.hrtime.bigint()
  run()
  return Number(process.hrtime.bigint() - start)
}

export function timeCollection(): Sample['figures'] {
  const collection = nanoseconds(() => collect())
  scavenge()
  return { collection }
}

export function check(name: string, right: number, count: number): void {
  if (right !== count) throw new Error(`${right} of ${count} answers were right in ${name}`)
}

/** A run starts with the young generation empty and pays for collecting it, so none can leave its garbage to another. */
export function takeSample(name: string, trial: Trial): Sample {
  let elapsed = 0
  let answer = 0
  let runs = 0
  do {
    litter()
    trial.before?.()
    scavenge()
    idleScavenge = Math.min(idleScavenge, nanoseconds(scavenge))
    elapsed += nanoseconds(() => {
      answer = trial.run()
    })
    elapsed += Math.max(0, nanoseconds(scavenge) - idleScavenge)
    trial.after?.()
    runs++
    if (!trial.digests) check(name, answer, trial.count)
  } while (!trial.digests && elapsed < LEAST_NANOSECONDS)
  return { figures: { [name]: elapsed / runs / trial.count }, ...(trial.digests && { digest: answer }) }
}
