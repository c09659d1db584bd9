// A sliding window over a time series: the value at a moment, a range of readings, and expiry.
// Run it with: npm run example examples/time-series.mts
import { AvlMap } from 'avlmap'

class TimeWindow {
  readonly #readings = new AvlMap<Date, number>()
  readonly #lengthMs: number

  constructor(lengthMs: number) {
    this.#lengthMs = lengthMs
  }

  /** Readings may arrive out of order. Returns how many expired. */
  add(time: Date, value: number): number {
    this.#readings.set(time, value)
    const [newest] = this.#readings.last() ?? [time]
    return this.#readings.deleteRange({ lt: new Date(newest.getTime() - this.#lengthMs) })
  }

  /** The last reading at or before `time`. */
  valueAt(time: Date): number | undefined {
    return this.#readings.floor(time)?.[1]
  }

  between(from: Date, to: Date): number[] {
    return [...this.#readings.values({ gte: from, lt: to })]
  }
}

const at = (time: string): Date => new Date(`2026-01-01T${time}Z`)
const temperatures = new TimeWindow(10 * 60_000)
temperatures.add(at('12:00'), 18.5)
temperatures.add(at('12:06'), 19.5)
temperatures.add(at('12:03'), 19)
temperatures.add(at('12:09'), 21)
console.log('at 12:05', temperatures.valueAt(at('12:05')))
console.log('12:03 to 12:09', temperatures.between(at('12:03'), at('12:09')))
console.log('expired', temperatures.add(at('12:15'), 22))
console.log('at 12:05', temperatures.valueAt(at('12:05')))
