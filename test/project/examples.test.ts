import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { attempt, node, root, scratchFolder } from '../support/processes.mjs'

const folder = scratchFolder()
const RUN = 'scripts/run-ts.mjs'
const WORD_COUNT = 'examples/word-count/index.mts'

function file(name, bytes) {
  writeFileSync(join(folder, name), bytes)
  return join(folder, name)
}

describe.each(['native', 'ts'])('%s', (backend) => {
  const lines = async (...args) =>
    (await node([RUN, ...args], { env: { AVLMAP_BACKEND: backend } })).trimEnd().split(/\n */)

  test('order book', async () => {
    expect(await lines('examples/order-book.mts')).toEqual([
      'best 99 101',
      'asks [ [ 101, 8 ], [ 102, 7 ] ]',
      'on offer up to 101: 8',
      '10 would cost 1012 and fetch 984',
      'f trades 5 with a at 101',
      'f trades 3 with c at 101',
      'f trades 2 with b at 102',
      'g trades 4 with d at 99',
      'bids [ [ 98, 6 ] ]',
      'asks [ [ 99, 2 ], [ 102, 5 ] ]',
      '4 would cost 402 and 8 undefined',
    ])
  })

  test('restart', async () => {
    const path = join(folder, `${backend}.avl`)
    const first = "[ [ 'ant', 2 ], [ 'bee', 1 ] ]"
    expect(await lines('examples/restart.mts', path, 'ant', 'bee', 'ant')).toEqual(['found []', `saved ${first}`])
    expect(await lines('examples/restart.mts', path, 'bee')).toEqual([
      `found ${first}`,
      "saved [ [ 'ant', 2 ], [ 'bee', 2 ] ]",
    ])

    const cut = readFileSync(path).subarray(0, -1)
    await expect(lines('examples/restart.mts', file(`${backend}.avl`, cut))).rejects.toThrow('ERR_AVL_FORMAT')
    expect(readFileSync(path)).toEqual(cut)
  })

  test('sessions', async () => {
    expect(await lines('examples/sessions/index.mts')).toEqual([
      "user 7 has [ 'laptop', 'phone' ]",
      "expired at 75 [ 'phone' ]",
      "after a restart 2 [ 'laptop' ] 8",
      "expired at 200 [ 'kiosk', 'laptop' ]",
    ])
  })

  test('sessions that are killed at any step of a checkpoint restart from the old one or the new one, whole', async () => {
    await lines('examples/sessions/index.mts') // That compiles them.
    const path = join(folder, `sessions-${backend}`)
    const program = ['test/process/programs/killed-checkpointing.mjs', path]
    const killedAt = (n) => attempt(process.execPath, [...program, `${n}`], { env: { AVLMAP_BACKEND: backend } })
    expect(await killedAt(0)).toEqual({ status: 0, stdout: '0', stderr: '' })
    writeFileSync(join(path, 'notes.txt'), '')

    // Each run finds the version that the last one saved, or else the one that it found.
    let [gains, version] = ['', 1]
    for (let n = 1, status = 'SIGKILL'; status === 'SIGKILL'; n++) {
      const result = await killedAt(n)
      expect(result.stderr).toBe('')
      gains += result.stdout - version
      version = Number(result.stdout)
      status = result.status
    }
    expect(gains).toMatch(/^0{30,}1{5,}$/)
    expect((await killedAt(0)).stdout).toBe(`${version + 1}`)
    const files = readdirSync(path).map((name) => name.replace(/-.*/, ''))
    expect(files.sort()).toEqual(['CURRENT', 'byUser', 'deadlines', 'notes.txt', 'rows'])
  })

  test('leaderboard', async () => {
    const page = ['2. yak 85', '3. ant 80', '3. elk 80', '5. fox 70', '6. bee 60']
    expect(await lines('examples/leaderboard.mts')).toEqual(['elk is ranked 2', ...page])
  })

  test('timers', async () => {
    expect(await lines('examples/timers.mts')).toEqual([
      '200 ms: reply',
      '200 ms: heartbeat',
      '500 ms: close when idle',
    ])
  })

  test('time series', async () => {
    const expected = ['at 12:05 19', '12:03 to 12:09 [ 19, 19.5 ]', 'expired 2', 'at 12:05 undefined']
    expect(await lines('examples/time-series.mts')).toEqual(expected)
  })

  test('table', async () => {
    expect(await lines('examples/table.mts')).toEqual([
      "in Paris [ 'ada', 'cy' ]",
      "cities [ 'Oslo', 'Paris', 'Parma' ]",
      'export 1,ada,Paris',
      'write: dee moves to Paris',
      'export 2,bo,Parma',
      'write: cy leaves',
      'export 3,cy,Paris',
      'write: eve joins',
      'export 4,dee,Oslo',
      "in Paris [ 'ada', 'dee', 'eve' ]",
      "cities [ 'Paris', 'Parma' ]",
    ])
  })

  test('word count reads its sample', async () => {
    const words = readFileSync(join(root, 'examples/word-count/sample.txt'), 'utf8')
      .toLowerCase()
      .match(/\p{L}+/gu)
    const commonest = `${words.filter((word) => word === 'the').length}  the`
    const expected = [`Backend: ${backend}`, `Distinct words: ${new Set(words).size}`, '', 'Commonest:', commonest]
    expect((await lines(WORD_COUNT)).slice(0, 5)).toEqual(expected)
  })

  test('word count gives the same counts in every encoding', async () => {
    const text = 'Café cafe\u0301, 𐐀𐐨!\r\nЯ я я 42'
    const utf16 = () => Buffer.from(`\ufeff${text}`, 'utf16le')
    for (const bytes of [text, `\ufeff${text}`, utf16(), utf16().swap16()]) {
      expect((await lines(WORD_COUNT, file('text', bytes))).slice(1).join('|')).toBe(
        'Distinct words: 3||Commonest:|3  я|2  café|1  𐐨𐐨||In alphabetical order, from the middle:|2  café|3  я|1  𐐨𐐨',
      )
    }
    expect((await lines(WORD_COUNT, file('a', 'one two'), file('b', ''), file('c', 'two')))[4]).toBe('2  two')
  })
})

test.each([
  [() => join(folder, 'missing'), /missing: there is no such file/],
  [() => folder, /it is a folder/],
  [() => file('latin1', Buffer.from('café au lait', 'latin1')), /latin1: it is not valid UTF-8/],
  [() => file('odd', Buffer.from([0xff, 0xfe, 0x61])), /not valid UTF-16LE/],
  [() => file('bare', Buffer.from('plain', 'utf16le')), /UTF-16 with no byte-order mark/],
])('word count names the cause when it cannot use a file: %#', async (path, message) => {
  const result = await attempt(process.execPath, [RUN, WORD_COUNT, path()])
  expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(message) })
})

test('npm start runs the C tree, and finds a file from the folder that the user is in', async () => {
  file('here', 'one two two')
  const env = { npm_lifecycle_event: 'start', INIT_CWD: folder }
  expect(await node([RUN, WORD_COUNT, 'here'], { env })).toMatch(/^Backend: native\nDistinct words: 2\n/)
})

test.each([[[]], [['examples/missing.mts']], [['README.md']]])('the runner says what it takes: %j', async (args) => {
  const result = await attempt(process.execPath, [RUN, ...args])
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining('npm run example examples/') })
})
