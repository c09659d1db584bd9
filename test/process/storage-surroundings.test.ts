// Saving and loading among other things: other saves, other users, the permission model, fake timers, pipes and servers.
import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, chownSync, createWriteStream, mkdtempSync, readdirSync, readFileSync, statSync } from 'node:fs'
import fs from 'node:fs/promises'
import { createServer, request as httpRequest } from 'node:http'
import { join } from 'node:path'
import { PassThrough, Writable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { AvlMap } from 'avlmap'
import { load, save } from 'avlmap/storage'
import { describe, expect, test, vi } from 'vitest'
import { intercepting } from '../support/files.mjs'
import { expectRejection, upTo } from '../support/helpers.mjs'
import { node, resultOf, root, scratchFolder } from '../support/processes.mjs'
import { bytesOf } from '../support/saved.mjs'

const scratch = scratchFolder()
const filled = (value, size = 10_000) => new AvlMap(upTo(size).map((key) => [key, value]))
const valueIn = async (path) => (await load(AvlMap, path)).last()[1]

async function oldFile() {
  const folder = mkdtempSync(join(scratch, 'saved-'))
  const path = join(folder, 'index.avl')
  await save(filled(0), path)
  return { path, folder }
}

describe('saves to one path', () => {
  test('are written two at a time, and each resolves once the file has its entries or later ones', async () => {
    const { path, folder } = await oldFile()
    const m = filled(0, 50_000)
    let [most, opened] = [0, 0]
    const watch = (name, perform, [given]) => {
      if (name === 'open' && given !== folder) opened++
      most = Math.max(most, readdirSync(folder).length - 1)
      return perform()
    }
    const lags = await intercepting(watch, () =>
      Promise.all(
        upTo(300).map(async (i) => {
          await save(m.set(49_999, i), path)
          const file = readFileSync(path)
          return i - file.readDoubleLE(file.length - 45 - 32 - 8) // The last value, before a digest and the end.
        }),
      ),
    )
    expect([most, Math.max(...lags), await valueIn(path), readdirSync(folder)]).toEqual([2, 0, 299, ['index.avl']])
    expect(opened).toBeLessThan(100)
  })

  test('an earlier one is written if all the later ones fail or are aborted', async () => {
    const { path, folder } = await oldFile()
    const controller = new AbortController()
    const saves = [
      ...[1, 2].map((value) => save(filled(value, 200_000), path)),
      save(filled(3), path),
      save(filled(4), path, { signal: controller.signal }),
      save(filled(String), path),
    ]
    controller.abort()
    const outcomes = (await Promise.allSettled(saves)).map(({ status }) => status === 'fulfilled')
    expect([outcomes, await valueIn(path), readdirSync(folder)]).toEqual([
      [true, true, true, false, false],
      3,
      ['index.avl'],
    ])
  })

  test.each(['map', 'snapshots', 'compare', 'priorities'])('hold a few copies, however many wait: %s', async (kind) => {
    // V8's background threads move `heapUsed` by as much as half a copy.
    const program = ['--expose-gc', '--single-threaded', join(root, 'test/process/programs/waiting-saves.mjs')]
    const { copies, last } = JSON.parse(await node([...program, kind, join(scratch, `${kind}.avl`)]))
    expect(copies).toBeLessThan(6)
    expect(last).toBe(40)
  })

  test('one that waits with a copy may share the fate of a later call, but not one that needs none', async () => {
    async function outcomesOf(change) {
      const [{ path }, m] = [await oldFile(), filled(1)]
      const saves = [1, 2, 3, 4].map((value) => {
        change(m, value)
        return save(m, path, value < 3 ? {} : { encode: () => assert.fail() })
      })
      return (await Promise.allSettled(saves)).map(({ status }) => status === 'fulfilled')
    }
    expect(await outcomesOf((m, value) => m.set(0, value))).toEqual([true, true, false, false])
    const rewrite = (m, value) => m.setMany(upTo(10_000), new Array(10_000).fill(value))
    expect(await outcomesOf(rewrite)).toEqual([false, false, false, false])
  })
})

test.each(['ts', 'auto'])('%s: a save keeps ahead of the writes, so its snapshot is not sealed', async (backend) => {
  const { writes, size, isSame } = await resultOf('saving-under-writes.mjs', backend, join(scratch, 'busy.avl'))
  expect([writes < size / 16, isSame]).toEqual([true, true])
})

test('a save does not hurry for a key that is written again and again', async () => {
  const m = filled(0, 100_000)
  let [read, most, isSaving] = [0, 0, true]
  function write() {
    for (let i = 0; i < 3000; i++) m.set(0, i)
    most = Math.max(most, read)
    read = 0
    if (isSaving) setImmediate(write)
  }
  write()
  await bytesOf(m, { encode: (entry) => ++read && entry })
  isSaving = false
  expect(most).toBe(4096)
})

test('a rename that is refused waits for as long as this thread is loading the file', async () => {
  const { path } = await oldFile()
  let refusals = 0
  let finishLoad
  const isHeld = new Promise((resolve) => {
    finishLoad = resolve
  })
  async function asOnWindows(name, perform) {
    if (name === 'close' && refusals === 0 && isLoading) {
      isLoading = false
      await isHeld
    }
    if (name !== 'rename' || ++refusals > 30) return perform()
    if (refusals === 30) finishLoad()
    throw Object.assign(new Error('EPERM'), { code: 'EPERM' })
  }
  let isLoading = true
  await intercepting(asOnWindows, async () => {
    const loading = valueIn(path)
    while (isLoading) await sleep(5)
    await Promise.all([save(filled(1), path).finally(finishLoad), loading])
  })
  expect([refusals, await valueIn(path)]).toEqual([31, 1])
})

test("it saves where the system's realpath fails", async () => {
  const { path, folder } = await oldFile()
  const realpath = vi.spyOn(fs, 'realpath').mockRejectedValue(Object.assign(new Error('EISDIR'), { code: 'EISDIR' }))
  try {
    for (const name of [path, join(folder, 'new.avl')]) await save(filled(1), name)
    expect([realpath.mock.calls.length, await valueIn(path), readdirSync(folder)]).toEqual([
      2,
      1,
      ['index.avl', 'new.avl'],
    ])
  } finally {
    realpath.mockRestore()
  }
})

describe.runIf(process.platform === 'linux')('a file that has lost its name', () => {
  // What Bun 1.5 and Bun 1.3 answer if a file is replaced while they look.
  test.each([
    ['fails', () => Promise.reject(Object.assign(new Error('ENOENT'), { code: 'ENOENT' }))],
    ['says that it is deleted', async (real) => `${real} (deleted)`],
  ])('to another save is replaced all the same, if realpath %s', async (_, answer) => {
    const { path, folder } = await oldFile()
    const link = join(folder, 'link')
    await fs.symlink('index.avl', link)
    chmodSync(path, 0o640)
    const { realpath } = fs
    const spy = vi.spyOn(fs, 'realpath').mockImplementation(async (given) => {
      const real = await realpath(given)
      return real === path ? answer(real) : real
    })
    try {
      for (const [i, name] of [path, link].entries()) {
        await save(filled(i + 1), name)
        expect([await valueIn(path), statSync(path).mode & 0o777]).toEqual([i + 1, 0o640])
      }
      expect(spy).toHaveBeenCalledWith(link)
      expect(readdirSync(folder).sort()).toEqual(['index.avl', 'link'])
    } finally {
      spy.mockRestore()
    }
  })

  test('is not saved to through its descriptor', async () => {
    const { path, folder } = await oldFile()
    const file = await fs.open(path)
    try {
      await fs.unlink(path)
      await expect(save(filled(1), `/proc/self/fd/${file.fd}`)).rejects.toMatchObject({ code: 'ENOENT' })
      expect(readdirSync(folder)).toEqual([])
    } finally {
      await file.close()
    }
  })

  test('is not confused with one that is called deleted', async () => {
    const { path } = await oldFile()
    for (const value of [1, 2]) await save(filled(value), `${path} (deleted)`)
    expect([await valueIn(path), await valueIn(`${path} (deleted)`)]).toEqual([0, 2])
  })
})

test('a rename that is refused is tried again, and the last error says why', async () => {
  const { path, folder } = await oldFile()
  const refusing = (code, times) => {
    let left = times
    return (name, perform) =>
      name === 'rename' && left-- > 0 ? Promise.reject(Object.assign(new Error(code), { code })) : perform()
  }
  await intercepting(refusing('EPERM', 3), () => save(filled(1), path))
  for (const [code, message] of Object.entries({ EPERM: /have it open/, EBUSY: /mounted by itself/ })) {
    const saving = intercepting(refusing(code, 99), () => save(filled(2), path))
    await expect(saving).rejects.toMatchObject({ code, message: expect.stringMatching(message) })
  }
  expect([await valueIn(path), readdirSync(folder)]).toEqual([1, ['index.avl']])
})

const SAVING_TWICE = `const { AvlMap } = require('avlmap'), { load, save } = require('avlmap/storage')
  const map = new AvlMap(Array.from({ length: 10000 }, (_, key) => [key, 'saved'])), path = process.argv[1]
  const run = () => save(map, path).then(() => save(map, path)).then(() => load(AvlMap, path)).then(({ size }) => console.log(size))`

test("it works under Node's permission model, and keeps the file's mode", async () => {
  const { path, folder } = await oldFile()
  chmodSync(path, 0o660)
  const { mode } = statSync(path)
  const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission'
  const grants = [`--allow-fs-read=${root}`, `--allow-fs-read=${folder}`, `--allow-fs-write=${folder}`]
  expect(await node([flag, ...grants, '-e', `${SAVING_TWICE}; run()`, path])).toBe('10000\n')
  expect([await valueIn(path), statSync(path).mode]).toEqual(['saved', mode])
})

test.each([
  ['before', `require('node:test').mock.timers.enable(); ${SAVING_TWICE}; run()`],
  ['after', `${SAVING_TWICE}; require('node:test').mock.timers.enable(); run()`],
])('fake timers that are set up %s it loads do not stop it', async (_, program) => {
  expect(await node(['-e', program, (await oldFile()).path])).toBe('10000\n')
})

test.each([
  ['at once', () => new Writable({ write: (_, __, done) => done() })],
  ['while it is full', () => new Writable({ write: (_, __, done) => setTimeout(done, 5) })],
  ['a file', () => createWriteStream(join(scratch, 'ended.avl'))],
])('a stream that other code ends fails the save: %s', async (_, open) => {
  const target = open()
  function encode(entry) {
    if (entry[0] === 5000) setImmediate(() => target.end())
    return entry
  }
  await expectRejection(save(filled(1, 50_000), target, { encode }), 'OPTION', /ended by other code/)
})

test('a request that cannot be loaded can still be answered', async () => {
  const server = createServer((request, response) =>
    load(AvlMap, request, { signal: AbortSignal.timeout(request.url === '/slow' ? 50 : 60_000) }).catch((error) =>
      response.writeHead(400, { connection: 'close' }).end(error.name),
    ),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  // Not `fetch`, which cannot connect under Wine.
  const post = async (path, body) => {
    const sent = httpRequest(`http://127.0.0.1:${server.address().port}${path}`, { method: 'POST', agent: false })
    body.pipe(sent)
    const [response] = await once(sent, 'response')
    return [response.statusCode, await text(response)]
  }
  const slow = new PassThrough()
  slow.write((await bytesOf(filled(1))).subarray(0, 100))
  try {
    expect(await post('/', new PassThrough().end('This is not a saved map.'))).toEqual([400, 'Error'])
    expect(await post('/slow', slow)).toEqual([400, 'TimeoutError'])
  } finally {
    slow.end()
    server.close()
  }
})

test('an abort cancels a web stream that is silent', async () => {
  let isCancelled = false
  const stream = new ReadableStream({
    cancel() {
      isCancelled = true
    },
  })
  await expect(load(AvlMap, stream, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: 'TimeoutError',
  })
  expect([isCancelled, stream.locked]).toEqual([true, false])
  expect((await load(AvlMap, new Blob([await bytesOf(filled(1))]).stream())).size).toBe(10_000)
})

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test('a named pipe is loaded, and on Node.js an abort ends the wait for one without keeping a thread', async () => {
    const path = join(scratch, 'pipe')
    execFileSync('mkfifo', [path])
    for (const _ of upTo(process.versions.bun ? 0 : 6))
      await expect(load(AvlMap, path, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
        name: 'TimeoutError',
      })
    const loading = load(AvlMap, path)
    await sleep(50)
    await save(filled(1, 50_000), createWriteStream(path))
    expect((await loading).size).toBe(50_000)
  })

  // Only root may, and not in every build of Node.js.
  const mayChangeUser = spawnSync(process.execPath, ['-e', 'process.setgroups([1])']).status === 0

  test.runIf(mayChangeUser)("a member of the file's group keeps that, though not its owner", async () => {
    const { path, folder } = await oldFile()
    const [owner, member, group] = [61_001, 61_002, 61_003]
    for (const name of [scratch, folder]) chmodSync(name, 0o777)
    chownSync(path, owner, group)
    chmodSync(path, 0o660)
    const become = `process.setgroups([${group}]); process.setgid(${member}); process.setuid(${member})`
    await node(['-e', `${SAVING_TWICE}; ${become}; run()`, path])
    expect(statSync(path)).toMatchObject({ uid: member, gid: group, mode: 0o100660 })
  })
})
