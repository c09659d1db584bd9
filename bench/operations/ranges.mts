// Reading in order, from a map that owns its keys, which arrived in random order. Each read looks at the key and the value.
import { digest, repeating } from '../applications/application.mts'
import type { Choice } from '../contenders/library.mts'
import { loadReader, type Shape } from '../contenders/readers.mts'
import { noise, sequence, shuffled } from '../random.mts'
import type { Prepared, Trial } from '../worker/timing.mts'
import { STEPS } from './data.mts'
import { KEYS, type Kind } from './keys.mts'

/** How to make the key or the value of a rank, and to get from one a small integer that cannot be had without reading it. */
interface Half<T = never> {
  at(rank: number, size: number): unknown
  look(item: T): number
}

const lastUnit = (text: string): number => text.charCodeAt(text.length - 1)
const flat = (text: string): string => Buffer.from(text, 'latin1').toString('latin1')
const lettersAt = (rank: number, size: number): string => KEYS.letters.at(rank, size) as string
const idAt = (rank: number, size: number): string => flat(lettersAt(rank, size) + lettersAt(size - rank, 2 * size))

const integers: Half<number> = { at: (rank) => rank, look: (number) => number & 255 }
const doubles: Half<number> = { at: (rank) => rank + 0.5, look: (number) => +(number > 500) }
const objects: Half<{ id: number }> = { at: (id) => ({ id }), look: ({ id }) => id & 255 }
const records: Half<string> = { at: (rank, size) => flat(idAt(rank, size).padEnd(60, '.')), look: lastUnit }

type Keys<K> = Half<K> & Pick<Kind<K>, 'compare'>
type Row = [user: number, time: number, id: string]

const timestamps = { ...KEYS.timestamp, look: (time: number) => +(time > 1.70004e12) }
const letters = { ...KEYS.letters, look: lastUnit }
const rows: Keys<Row> = {
  at: (rank, size) => [rank >> 3, 1.7e12 + Math.floor(((rank & 7) + noise(rank, 4)) * 1e7), idAt(rank, size)],
  compare: (a, b) => a[0] - b[0] || a[1] - b[1] || (a[2] < b[2] ? -1 : a[2] === b[2] ? 0 : 1),
  look: (row) => (row[0] & 255) + +(row[1] > 1.70004e12) + lastUnit(row[2]),
}
const buffers = { ...KEYS.bytes, look: (bytes: Buffer) => bytes[15] }

const MAPS: Record<string, Omit<Shape, 'compare'> & { keys: Keys<never>; values: Half; isSnapshot?: true }> = {
  'ranges-timestamps': { keys: timestamps, values: doubles },
  'ranges-objects': { keys: { ...KEYS.integer, look: integers.look }, values: objects },
  'ranges-letters': { keys: letters, values: integers },
  'ranges-urls': { keys: { ...KEYS.prefixed, look: lastUnit }, values: integers },
  'ranges-records': { keys: { ...letters, at: idAt }, values: records, options: { offHeapValues: true } },
  'ranges-tuples': { keys: rows, values: integers, options: { copyKeys: true } },
  'ranges-bytes': { keys: buffers, values: integers, options: { copyKeys: true } },
  'ranges-priorities': { keys: letters, values: integers, byValue: true },
  'ranges-snapshot': { keys: letters, values: integers, isSnapshot: true },
}

export async function start(choice: Choice, size: number, name: string): Promise<Prepared> {
  const { keys, values, isSnapshot, ...shape } = MAPS[name]
  const [ofKey, ofValue] = [keys.look, values.look] as ((item: unknown) => number)[]
  const map = await loadReader({ ...shape, compare: keys.compare as Shape['compare'] }, choice)
  const order = shuffled(size, 2)
  for (const rank of order) map.set(keys.at(rank, size), values.at(rank, size))
  if (isSnapshot) {
    map.freeze?.()
    for (const rank of order.subarray(0, size / 100)) map.set(keys.at(rank, size), -1)
  }

  /** Reads the whole map, often enough to be timed. */
  function scanning(scan: () => number): Trial {
    const passes = Math.ceil((8 * STEPS) / size)
    return repeating(passes * size, () => {
      let sum = 0
      for (let pass = 0; pass < passes; pass++) sum = digest(sum, scan())
      return sum
    })
  }

  /** Its time too is for each entry. */
  function paging(wanted: number): Trial {
    const [count, random] = [Math.min(wanted, size >> 1), sequence(wanted)]
    const starts = new Array<unknown>(Math.ceil((8 * STEPS) / count))
    const bounds = shape.byValue ? values : keys
    const trial = repeating(starts.length * count, () => {
      let sum = 0
      for (const from of starts) {
        const page = map.page(from, count)
        for (let i = 0; i < page.length; i++) sum = digest(sum, ofKey(page[i][0]) + ofValue(page[i][1]))
      }
      return sum
    })
    function before(): void {
      for (let i = 0; i < starts.length; i++) starts[i] = bounds.at(Math.floor(random() * (size - count)), size)
    }
    return { ...trial, before }
  }

  const visited = { sum: 0 }
  function visit(value: unknown, key: unknown): void {
    visited.sum = digest(visited.sum, ofKey(key) + ofValue(value))
  }

  return {
    trials: {
      forEach: scanning(() => {
        visited.sum = 0
        map.forEach(visit)
        return visited.sum
      }),
      forOf: scanning(() => {
        let sum = 0
        for (const entry of map.entries()) sum = digest(sum, ofKey(entry[0]) + ofValue(entry[1]))
        return sum
      }),
      values: scanning(() => {
        let sum = 0
        for (const value of map.values()) sum = digest(sum, ofValue(value))
        return sum
      }),
      allKeys: scanning(() => {
        let sum = 0
        const all = map.allKeys()
        for (let i = 0; i < all.length; i++) sum = digest(sum, ofKey(all[i]))
        return sum
      }),
      page10: paging(10),
      page500: paging(500),
    },
  }
}
