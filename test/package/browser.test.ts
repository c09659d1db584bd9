// Bundles each entry and runs it in headless Chromium, which must be on the PATH or named in CHROMIUM.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { outputOf, root, scratchFolder } from '../support/processes.mjs'

const folder = scratchFolder()

const pageScript = (entry: string) => `
import { AvlMap, AvlSet } from '${entry}'
const map = new AvlMap()
for (let i = 0; i < 5000; i++) map.set([(i * 7) % 5000, 'name'], i)
map.deleteRange({ lt: [4000] })
map.validate()
const doubled = new AvlSet([3, 1]).union(new Set([2])).keys().map((key) => 2 * key).toArray()
document.body.textContent = JSON.stringify([map.backend, map.size, map.first()[0], doubled])
`

test.each([
  ['avlmap/pure', ['dist/pure.js', 'dist/pure.mjs']],
  ['avlmap', ['dist/browser.js', 'dist/browser.mjs']],
])('%s runs in a browser', async (entry, files) => {
  const stdin = { contents: pageScript(entry), resolveDir: root }
  const { metafile } = await build({
    stdin,
    bundle: true,
    platform: 'browser',
    outfile: join(folder, 'app.js'),
    metafile: true,
  })
  expect(Object.keys(metafile.inputs).sort()).toEqual(['<stdin>', ...files])
  writeFileSync(join(folder, 'index.html'), '<!doctype html><meta charset="utf-8"><body><script src="app.js"></script>')
  const flags = [
    ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking'],
    ...['--disable-component-update', '--disable-sync', `--user-data-dir=${join(folder, 'profile')}`],
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ]
  const url = pathToFileURL(join(folder, 'index.html')).href
  const page = await outputOf(process.env.CHROMIUM ?? 'chromium', [...flags, '--dump-dom', url])
  expect(page).toContain('["ts",1000,[4000,"name"],[2,4,6]]')
})
