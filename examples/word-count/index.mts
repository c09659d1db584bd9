// Counts the words in the files named on the command line, or in the sample beside this one.
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { AvlMap, AvlSet, nativeStatus } from 'avlmap'
import { readText } from './read-text.mts'

/** Letters of any script, with their accents. */
const WORD = /\p{L}[\p{L}\p{M}]*/gu

// Left to itself, a map as small as the sample's would stay in the TypeScript engine.
const options = nativeStatus().available && !process.env.AVLMAP_BACKEND ? ({ backend: 'native' } as const) : {}

function countWords(paths: string[]): AvlMap<string, number> {
  const counts = new AvlMap<string, number>(null, options)
  for (const path of paths) {
    for (const [word] of readText(path).toLowerCase().normalize().matchAll(WORD)) {
      counts.update(word, (count = 0) => count + 1)
    }
  }
  return counts
}

function report(counts: AvlMap<string, number>): void {
  const line = (word: string, count: number): void => console.log(`${String(count).padStart(8)}  ${word}`)
  const status = nativeStatus()
  console.log(`Backend: ${counts.backend}${status.available ? '' : ` (${status.reason})`}`)
  console.log(`Distinct words: ${counts.size}`)

  console.log('\nCommonest:')
  const ranking = new AvlSet<[negatedCount: number, word: string]>(null, options)
  for (const [word, count] of counts) ranking.add([-count, word])
  for (const [negated, word] of ranking.keys({ limit: 10 })) line(word, -negated)

  console.log('\nIn alphabetical order, from the middle:')
  const offset = Math.max(0, (counts.size >> 1) - 5)
  for (const [word, count] of counts.entries({ offset, limit: 10 })) line(word, count)
}

// npm runs a script in the project's folder, and says in INIT_CWD where the user is.
const from = ['start', 'example'].includes(process.env.npm_lifecycle_event ?? '') ? process.env.INIT_CWD : '.'
const paths = process.argv.slice(2).map((path) => resolve(from ?? '.', path))
try {
  report(countWords(paths.length > 0 ? paths : [fileURLToPath(new URL('sample.txt', import.meta.url))]))
} catch (error) {
  console.error((error as Error).message)
  process.exitCode = 1
}
