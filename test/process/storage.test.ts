// Saving to a real file: whatever happens, the old one or the new one is there, whole.
import assert from 'node:assert/strict'
import { chmodSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { AvlMap } from 'avlmap'
import { load, save } from 'avlmap/storage'
import { describe, expect, test } from 'vitest'
import { intercepting } from '../support/files.mjs'
import { expectRejection, sized, upTo } from '../support/helpers.mjs'
import { attempt, node, resultOf, scratchFolder } from '../support/processes.mjs'

const scratch = scratchFolder()
const filled = (value, size = 10_000) => new AvlMap(upTo(size).map((key) => [key, value]))

/** A new folder with one file in it, of a map of zeros. */
async function oldFile() {
  const folder = mkdtempSync(join(scratch, 'saved-'))
  const path = join(folder, 'index.avl')
  await save(filled(0), path)
  return { path, folder }
}

/** The one value that the file's map has. */
async function valueIn(path) {
  const values = new Set((await load(AvlMap, path)).values())
  assert.equal(values.size, 1)
  return [...values][0]
}

test('the file is written, synced and closed before it is renamed, and its folder is synced after', async () => {
  const { path } = await oldFile()
  const names = []
  await intercepting(
    (name, perform) => names.push(name) && perform(),
    () => save(filled(1), pathToFileURL(path)),
  )
  expect(names.join(' ')).toMatch(/^open chmod (writeFile ){5}sync close rename open sync close$/)
  expect([...(await load(AvlMap, pathToFileURL(path)))]).toEqual([...filled(1)])
})

test('a process that is killed at any request leaves the old file or the new one', async () => {
  const { path } = await oldFile()
  let seen = ''
  const killed = process.platform === 'win32' ? 1 : 'SIGKILL' // Windows has no signals.
  for (let n = 1, status = killed; status === killed && n < 20; n++) {
    status = (await attempt(process.execPath, ['test/process/programs/killed-saving.mjs', path, `${n}`])).status
    seen += `${await valueIn(path)}${status === 0 ? ' done' : ''}`
  }
  expect(seen).toBe('00000000001111 done')
})

test.each(['an error', 'an abort'])(
  '%s at any request leaves the old file or the new one, and no other',
  async (what) => {
    const full = Object.assign(new Error('no space left on device'), { code: 'ENOSPC' })
    let seen = ''
    for (let n = 1; n <= 13; n++) {
      const { path, folder } = await oldFile()
      const controller = new AbortController()
      let requests = 0
      async function intercept(name, perform) {
        if (++requests !== n) return perform()
        if (what === 'an abort') return controller.abort(full) ?? perform()
        if (name === 'close') await perform()
        throw full
      }
      const error = await intercepting(intercept, () =>
        save(filled(1), path, { signal: controller.signal }).catch((error) => error),
      )
      expect(readdirSync(folder)).toEqual(['index.avl'])
      seen += `${error === full ? 'failed' : error}: ${await valueIn(path)}, `
    }
    // The tenth is the rename. After it only the folder's sync can fail, and an abort comes too late.
    expect(seen).toBe(
      what === 'an error'
        ? 'failed: 0, '.repeat(10) + 'failed: 1, '.repeat(3)
        : 'failed: 0, '.repeat(9) + 'undefined: 1, '.repeat(4),
    )
  },
)

test('an entry that cannot be saved leaves the old file, and no other', async () => {
  const { path, folder } = await oldFile()
  await expectRejection(save(filled(1).set(9000, String), path), 'OPTION')
  expect([readdirSync(folder), await valueIn(path)]).toEqual([['index.avl'], 0])
})

test('of saves to one path at once the last one wins, though the first is slower and another fails', async () => {
  const { path, folder } = await oldFile()
  const outcomes = await Promise.allSettled(
    [filled(1, 100_000), filled(String), filled(3, 5)].map((m) => save(m, path)),
  )
  expect([outcomes.map(({ status }) => status), await valueIn(path), readdirSync(folder)]).toEqual([
    ['fulfilled', 'rejected', 'fulfilled'],
    3,
    ['index.avl'],
  ])
})

test('saves from two processes at once leave one whole file', async () => {
  const { path, folder } = await oldFile()
  const program = `const map = new (require('avlmap').AvlMap)(Array.from({ length: 20000 }, (_, key) => [key, +process.argv[2]]))
    ;(async () => { for (let i = 0; i < 15; i++) await require('avlmap/storage').save(map, process.argv[1]) })()`
  let isSaving = true
  const saving = Promise.all(['1', '2'].map((value) => node(['-e', program, path, value]))).finally(() => {
    isSaving = false
  })
  while (isSaving) {
    await valueIn(path)
    if (process.platform === 'win32') await sleep(100) // There no file is replaced while another process reads it.
  }
  await saving
  expect([[1, 2].includes(await valueIn(path)), readdirSync(folder)]).toEqual([true, ['index.avl']])
})

test('what the system says of a missing file or folder is passed on, and a folder is not replaced', async () => {
  const { folder } = await oldFile()
  await expect(load(AvlMap, join(folder, 'none'))).rejects.toMatchObject({ code: 'ENOENT' })
  await expect(save(filled(1), join(folder, 'none/index.avl'))).rejects.toMatchObject({ code: 'ENOENT' })
  await expectRejection(save(filled(1), folder), 'OPTION', /regular file/)
})

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test('a real limit on the size of files leaves the old one, and no other', async () => {
    const { path, folder } = await oldFile()
    const { stderr } = await attempt('sh', [
      '-c',
      'ulimit -f 100 && exec "$0" test/process/programs/killed-saving.mjs "$1" 99',
      process.execPath,
      path,
    ])
    expect([/EFBIG/.test(stderr), await valueIn(path), readdirSync(folder)]).toEqual([true, 0, ['index.avl']])
  })

  test('a file keeps its permissions, and a link stays a link', async () => {
    const { path, folder } = await oldFile()
    chmodSync(path, 0o660)
    for (const name of ['index.avl', 'not yet.avl']) {
      const link = join(folder, `link to ${name}`)
      symlinkSync(name, link)
      await save(filled(1), link)
      expect([lstatSync(link).isSymbolicLink(), await valueIn(join(folder, name))]).toEqual([true, 1])
    }
    expect(statSync(path).mode & 0o777).toBe(0o660)
  })

  test('a path means what it does to the system, and saves by two paths to one file keep their order', async () => {
    const { folder } = await oldFile()
    mkdirSync(join(folder, 'real/inner'), { recursive: true })
    symlinkSync('real/inner', join(folder, 'link'))
    for (const _ of ['a new file', 'an old one']) {
      await Promise.all([save(filled(1, 100_000), `${folder}/link/../x`), save(filled(2, 1), `${folder}/real/x`)])
      expect([await valueIn(`${folder}/link/../x`), readdirSync(`${folder}/real`).sort()]).toEqual([2, ['inner', 'x']])
    }
    await expectRejection(save(filled(1), `${folder}/new/`), 'OPTION', /regular file/)
    expect(readdirSync(folder).sort()).toEqual(['index.avl', 'link', 'real'])
  })

  test('no file is left open', async () => {
    const { path } = await oldFile()
    const before = readdirSync('/proc/self/fd').length
    await Promise.allSettled([
      save(filled(String), path),
      load(AvlMap, path, { decode: String }),
      load(AvlMap, path, { signal: AbortSignal.abort() }),
    ])
    expect(readdirSync('/proc/self/fd').length).toBe(before)
  })
})

test.each(sized([400_000], [400_000, 4_000_000]))(
  'saving and loading %i entries takes a few megabytes beyond the map',
  async (size) => {
    const { saving, loading, isSame } = await resultOf(
      'saving-memory.mjs',
      'auto',
      `${size}`,
      join(scratch, 'large.avl'),
    )
    expect([isSame, saving < 2 ** 22, loading < 2 ** 22]).toEqual([true, true, true])
  },
)

test('the main entry does not load it', async () => {
  const program = `const loaded = () => Object.keys(require.cache).length, before = loaded()
    require('avlmap'); console.log(String(loaded() - before), Object.keys(require('avlmap/storage')).sort().join())`
  expect(await node(['-e', program])).toBe('1 load,save\n')
})
