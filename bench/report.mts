// Writes docs/performance.md, its charts and the README's figures from bench/results/full.json. With --check it only
// says whether they are up to date, and with --grid it prints every cell instead. For a preview, --result names another
// raw result and --into another folder.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { root } from './project.mts'
import { chartsOf, partsOf } from './reporting/parts.mts'
import { printResult } from './reporting/print.mts'
import type { Result } from './reporting/result.mts'

const read = (path: string): string => readFileSync(resolve(root, path), 'utf8')

/** The text of each file. The template marks a part as {{name}}, and the README puts it between two comments. */
function render(result: Result): [path: string, text: string][] {
  const parts = partsOf(result)
  function part(name: string): string {
    if (!Object.hasOwn(parts, name))
      throw new Error(`There are the parts ${Object.keys(parts).join(', ')}; not ${name}`)
    return parts[name]
  }
  const page = read('bench/reporting/performance.template.md').replace(/\{\{(\w+)\}\}/g, (_, name) => part(name))
  const readme = read('README.md').replace(/<!-- bench:(\w+) -->[\s\S]*?<!-- \/bench -->/g, (_, name) => {
    const margin = part(name).includes('\n') ? '\n\n' : ''
    return `<!-- bench:${name} -->${margin}${part(name)}${margin}<!-- /bench -->`
  })
  const charts = Object.entries(chartsOf(result)).map(([name, svg]): [string, string] => [`docs/charts/${name}`, svg])
  return [['docs/performance.md', page], ['README.md', readme], ...charts]
}

function main(): void {
  const [flag, text] = [{ type: 'boolean' }, { type: 'string' }] as const
  const { values: flags } = parseArgs({ options: { check: flag, grid: flag, result: text, into: text } })
  const source = flags.result ?? 'bench/results/full.json'
  const result: Result = JSON.parse(read(source))
  if (!Array.isArray(result.cells)) {
    throw new Error(
      `${source} is not a result of this benchmark. Make one: npm run bench -- --full --lmdb --out ${source}`,
    )
  }
  if (flags.grid) {
    printResult(result)
    return
  }
  const target = (path: string): string => resolve(root, flags.into ?? '.', path)
  const stale = render(result).filter(([path, text]) => !existsSync(target(path)) || read(target(path)) !== text)
  for (const [path, text] of flags.check ? [] : stale) {
    mkdirSync(dirname(target(path)), { recursive: true })
    writeFileSync(target(path), text)
  }
  console.log(
    stale.length === 0 ? 'Up to date' : `Differed from the raw result: ${stale.map(([path]) => path).join(', ')}`,
  )
}

try {
  main()
} catch (error) {
  console.error((error as Error).message)
  process.exitCode = 1
}
