// What the `browser` condition gives to bundlers, and to test runners that set it while they run on Node.js.
import { runInNewContext } from 'node:vm'
import * as main from 'avlmap'
import { build } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { node, root } from '../support/processes.mjs'

const PROBE = `
let backend
try { backend = new avlmap.AvlMap([[1, 1]], { backend: 'native' }).backend } catch (error) { backend = error.message }
console.log(JSON.stringify([Object.keys(avlmap).filter((name) => name !== 'default').sort(), avlmap.nativeStatus(), new avlmap.AvlSet([1]).backend, backend]))`
const NAMES = Object.keys(main).sort()

describe.each([
  ['module', "import * as avlmap from 'avlmap'"],
  ['commonjs', "const avlmap = require('avlmap')"],
])('from a %s', (type, head) => {
  // esbuild sets `module` only if it is given no conditions.
  test.each([[undefined], [['development']]])(
    'a bundle with the conditions %j is in TypeScript',
    async (conditions) => {
      const stdin = { contents: head + PROBE, resolveDir: root }
      const { outputFiles, warnings } = await build({
        stdin,
        bundle: true,
        platform: 'browser',
        conditions,
        write: false,
      })
      expect(warnings).toEqual([])
      expect(outputFiles[0].text).not.toMatch(/["']node:|detect-libc/)
      let line = ''
      runInNewContext(outputFiles[0].text, { console: { log: (text: string) => (line += text) } })
      const reason = 'avlmap was bundled for a browser, where there are no addons.'
      expect(JSON.parse(line)).toEqual([NAMES, { available: false, reason }, 'ts', expect.stringContaining(reason)])
    },
  )

  test.each(['', 'native', 'ts'])('Node.js keeps the addon, and heeds AVLMAP_BACKEND=%s', async (wanted) => {
    const args = ['--conditions=browser', `--input-type=${type}`, '-e', head + PROBE]
    const result = JSON.parse(await node(args, { env: { AVLMAP_BACKEND: wanted } }))
    expect(result).toEqual([NAMES, main.nativeStatus(), wanted || 'native', 'native'])
  })
})
