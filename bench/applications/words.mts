// The word count of examples/word-count: counts each word of a text, then ranks the words by tuples. A step is one word,
// and `size` is the length of the text, which is already split. A short text is one of many.
import type { Choice } from '../contenders/library.mts'
import { noise, sequence } from '../random.mts'
import type { Trial } from '../worker/timing.mts'
import { digest, libraryFor, repeating, stepsFor } from './application.mts'

type Count = number | { count: number }

/** They cannot change a value in one search, so they do better with an object for a counter. */
const BOXED = ['sorted-btree', 'sorted-containers']

const letters = Buffer.alloc(12)

/** A new string each time, as from a parser. The commoner words are the shorter. */
function spell(rank: number): string {
  const length = Math.min(12, 2 + Math.floor(Math.log10(rank) + 4 * noise(rank, 30)))
  for (let i = 0; i < length; i++) letters[i] = 97 + 26 * noise(rank, 31 + i)
  return letters.toString('latin1', 0, length)
}

export async function start(choice: Choice, size: number): Promise<Trial> {
  const lib = await libraryFor<Count>('words', 'short', choice)
  const tuples = await libraryFor('ranking', 'tuple', choice)
  const random = sequence(26)
  // The vocabulary grows by Heaps' law, and its frequencies follow Zipf's.
  const vocabulary = 30 * size ** 0.55
  const write = (): string[] => Array.from({ length: size }, () => spell(Math.floor(vocabulary ** random())))
  const texts = Array.from({ length: Math.ceil(stepsFor(size) / size) }, write)
  const increment = (count: Count = 0): number => (count as number) + 1

  function countBoxed(counts: unknown, word: string): void {
    const box = lib.get(counts, word) as { count: number } | undefined
    if (box) box.count++
    else lib.set(counts, word, { count: 1 })
  }

  function report(sum: number, text: string[]): number {
    const counts = lib.create()
    if (BOXED.includes(choice.name)) for (const word of text) countBoxed(counts, word)
    else for (const word of text) lib.update(counts, word, increment)
    const ranking = tuples.createSet()
    lib.scan(counts, (count, word) => void ranking.add([-(typeof count === 'number' ? count : count.count), word]))
    const commonest = ranking.smallest(10) as [negatedCount: number, word: string][]
    const answers = commonest.flatMap(([negated, word]) => [negated, word.charCodeAt(0)])
    return answers.reduce(digest, sum + lib.size(counts))
  }

  return repeating(texts.length * size, () => texts.reduce(report, 0))
}
