// Runs a TypeScript program of bench/ or examples/, which Node.js 20 cannot do alone: run-ts.mjs <file> [arguments]
//
// The whole folder is copied to .cache/ts with its types erased, file by file, so the code that runs is the code as written.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { lackOfTools } from './build/tools.mjs'
import { root } from './run.mjs'

const { transformSync } = await import('rolldown/utils').catch(async (error) => {
  const lack = await lackOfTools()
  if (lack === undefined) throw error
  console.error(`This clone cannot run TypeScript, because ${lack}`)
  process.exit(1)
})

const FOLDERS = ['bench', 'examples']
const outputOf = (path) => join(root, '.cache/ts', path.replace(/\.mts$/, '.mjs'))

function eraseTypes(path, source) {
  const { code, errors } = transformSync(path, source, {
    tsconfig: false,
    typescript: { rewriteImportExtensions: true },
  })
  if (errors.length > 0) throw errors[0]
  return code
}

/** Another run may be reading the file, so it is replaced whole or not at all. */
function write(path, text) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(`${path}.${process.pid}`, text)
  renameSync(`${path}.${process.pid}`, path)
}

const entry = relative(root, resolve(root, process.argv[2] ?? ''))
const [folder] = entry.split(sep)
if (!FOLDERS.includes(folder) || !entry.endsWith('.mts') || !existsSync(join(root, entry))) {
  console.error('Name an .mts file in examples/ or bench/, as in: npm run example examples/order-book.mts')
  process.exit(2)
}

for (const name of readdirSync(join(root, folder), { recursive: true })) {
  if (!/\.(mts|txt)$/.test(name)) continue
  const path = join(folder, name)
  const source = readFileSync(join(root, path), 'utf8')
  write(outputOf(path), name.endsWith('.mts') ? eraseTypes(path, source) : source)
}

process.argv.splice(1, 2, outputOf(entry))
await import(pathToFileURL(outputOf(entry)))
