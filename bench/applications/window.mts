// A sliding window over the last `size` or so readings of a time series. Every step appends one, and every fourth asks
// for the reading at a past moment. Every 16th expires the old ones, and reads a range of about 20.
import type { Choice } from '../contenders/library.mts'
import { sequence } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { digest, libraryFor, repeating, stepsFor } from './application.mts'

/** The mean time between readings, in milliseconds. */
const GAP = 10

export async function start(choice: Choice, size: number): Promise<Trial> {
  const lib = await libraryFor<number>('window', 'timestamp', choice)
  const random = sequence(23)
  const series = lib.create()
  const span = GAP * size
  const clock = { now: 1.7e12 }
  let sum = 0

  function append(): void {
    clock.now += 1 + Math.floor(random() * (2 * GAP - 1))
    lib.set(series, clock.now, Math.floor(random() * 1000))
  }
  const pastMoment = (): number => clock.now - Math.floor(random() * 0.8 * span)
  const note = (reading: number): void => {
    sum = digest(sum, reading)
  }

  for (let i = 0; i < size; i++) append()
  const steps = stepsFor(size)
  return repeating(steps, () => {
    for (let step = 0; step < steps; step++) {
      append()
      if (step % 4 === 0) note(lib.floor(series, pastMoment()))
      if (step % 16 !== 0) continue
      lib.deleteBelow(series, clock.now - span)
      const from = pastMoment()
      lib.readRange(series, from, from + 20 * GAP, note)
    }
    return digest(sum, lib.size(series))
  })
}
