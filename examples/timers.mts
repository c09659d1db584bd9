// Timers that can be cancelled or put off by name, on a clock that the caller moves.
// Run it with: npm run example examples/timers.mts
import { AvlPriorityMap } from 'avlmap'

type Timer = { due: number; fire(): void }

class Timers {
  #now = 0
  // Timers that are due at the same time fire in the order in which they were set.
  readonly #pending = new AvlPriorityMap<string, Timer>(null, { sortKey: (timer) => timer.due })

  /** Replaces the timer of that name, if there is one. */
  set(name: string, delay: number, fire: () => void): void {
    this.#pending.set(name, { due: this.#now + delay, fire })
  }

  cancel(name: string): boolean {
    return this.#pending.delete(name)
  }

  /** Fires every timer that is due by `time`, including those that others set on the way. */
  advanceTo(time: number): void {
    const due = { lte: { due: time } }
    for (let next = this.#pending.popFirst(due); next !== undefined; next = this.#pending.popFirst(due)) {
      const [name, timer] = next
      this.#now = timer.due
      console.log(`${timer.due} ms: ${name}`)
      timer.fire()
    }
    this.#now = time
  }
}

const timers = new Timers()
const idle = (): void => {}
timers.set('request timeout', 500, idle)
timers.set('close when idle', 300, idle)
timers.set('reply', 200, () => {
  timers.cancel('request timeout')
  timers.set('close when idle', 300, idle)
})
timers.set('heartbeat', 200, idle)
timers.advanceTo(1000)
