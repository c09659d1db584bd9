// The file itself: those of version 1 keep loading, and no damaged one does. `npm run fuzz:storage` runs the random tests for longer.
import assert from 'node:assert/strict'
import { serialize } from 'node:v8'
import { gzipSync } from 'node:zlib'
import { AvlMap, AvlSet } from 'avlmap'
import { load } from 'avlmap/storage'
import { describe, expect, test } from 'vitest'
import { CONTENTS, fileOfVersion1 } from '../fixtures/version-1.mjs'
import { expectRejection, randomSource, upTo } from '../support/helpers.mjs'
import { bodiesOf, bytesOf, fileOf, guarded, headerOf, sourceOf, uint32 } from '../support/saved.mjs'

const NAMES = Object.keys(CONTENTS)
const loadAs = (name, bytes, { piece, ...options } = {}) =>
  load(CONTENTS[name][0], sourceOf(bytes, piece), { sortKey: CONTENTS[name][1].sortKey, ...options })
const refuses = (bytes, message) => expectRejection(load(AvlSet, sourceOf(bytes)), 'FORMAT', message)

describe.each(['native', 'ts'])('%s', (backend) => {
  test.each(NAMES)('version 1: %s', async (name) => {
    for (const piece of [1, 4096])
      assert.deepEqual([...(await loadAs(name, fileOfVersion1(name), { piece, backend }))], CONTENTS[name][2])
  })
})

test('a file is what the page on the format says', async () => {
  const doubles = (...numbers) =>
    Buffer.concat([Buffer.of(0), uint32(8 * numbers.length), Buffer.from(Float64Array.from(numbers).buffer)])
  const texts = serialize(['b', 'a'])
  const chunk = Buffer.concat([Buffer.of(2), uint32(2), Buffer.of(1), uint32(texts.length), texts, doubles(-0, 1.5)])
  const expected = fileOf([Buffer.of(1, 0, 1), chunk, Buffer.concat([Buffer.of(3), uint32(2)])])
  expect(await bytesOf(new AvlMap(Object.entries({ a: 1.5, b: -0 }), { descending: true }))).toEqual(expected)
})

test.each(['empty map', 'several chunks', 'ties by arrival'])(
  '%s: cut at any length, or with any bit changed, is refused',
  async (name) => {
    const file = fileOfVersion1(name)
    for (const at of upTo(file.length)) {
      await expectRejection(loadAs(name, file.subarray(0, at)), 'FORMAT', /cut short/)
      for (const bit of upTo(8)) {
        const changed = Buffer.from(file)
        changed[at] ^= 1 << bit
        await expectRejection(loadAs(name, changed), 'FORMAT', at < 8 ? /another kind/ : /damaged/)
      }
    }
  },
)

test('the error says whether it is another kind of file, a later version, or goes on', async () => {
  const file = fileOfVersion1('several chunks')
  await refuses(Buffer.from('[["a",1]]'), /another kind/)
  await refuses(Buffer.from(file.toString('latin1').replaceAll('\r\n', '\n'), 'latin1'), /another kind/)
  await refuses(gzipSync(file), /gzip/)
  await refuses(Buffer.concat([headerOf(2), file.subarray(16)]), /version 2.*later/)
  await refuses(Buffer.concat([headerOf(0), file.subarray(16)]), /damaged/)
  await refuses(Buffer.concat([file, Buffer.of(0)]), /past its end/)
})

test('a whole frame that is left out, repeated or moved is noticed', async () => {
  const file = fileOfVersion1('several chunks')
  let at = 16
  const frames = bodiesOf(file).map((body) => {
    at += body.length + 40
    return file.subarray(at - body.length - 40, at)
  })
  for (const order of ['0134', '011234', '01324', '1234'])
    await refuses(Buffer.concat([headerOf(1), ...[...order].map((i) => frames[i])]), /checksum/)
})

test('a length is not trusted: no memory is taken for bytes that have not come', async () => {
  await refuses(Buffer.concat([headerOf(1), guarded(2 ** 28 + 1)]), /length/)
  let grown = 0
  async function* source() {
    const before = process.memoryUsage().arrayBuffers
    yield Buffer.concat([headerOf(1), guarded(2 ** 28), Buffer.alloc(100)])
    grown = process.memoryUsage().arrayBuffers - before
  }
  await expectRejection(load(AvlSet, source()), 'FORMAT', /cut short/)
  expect(grown).toBeLessThan(2 ** 22)
})

test('right checksums do not excuse wrong contents', async () => {
  const [description, end] = [Buffer.of(1, 1, 0), Buffer.of(3, 1, 0, 0, 0)]
  const chunk = (count, encoding, data, length = data.length) =>
    Buffer.concat([Buffer.of(2), uint32(count), Buffer.of(encoding), uint32(length), data])
  const good = chunk(1, 0, Buffer.alloc(8))
  expect([...(await load(AvlSet, sourceOf(fileOf([description, good, end]))))]).toEqual([0])
  for (const bad of [
    Buffer.of(1, 3, 0),
    Buffer.of(1, 1, 16),
    Buffer.of(1, 1, 4),
    Buffer.of(1, 1, 10),
    Buffer.of(1, 1),
    good,
  ])
    await refuses(fileOf([bad, good, end]), /describe/)
  for (const bad of [
    ...[Buffer.of(2), Buffer.of(2, 1, 0, 0, 0), Buffer.of(9), description, Buffer.concat([good, Buffer.of(0)])],
    ...[
      chunk(0, 0, Buffer.alloc(0)),
      chunk(2 ** 31, 0, Buffer.alloc(8)),
      chunk(2, 0, Buffer.alloc(8)),
      chunk(1, 3, Buffer.alloc(8)),
    ],
    ...[chunk(1, 1, serialize([1]), 2 ** 31), chunk(1, 1, serialize([1, 2])), chunk(1, 1, serialize('a'))],
  ])
    await refuses(fileOf([description, bad, end]), /damaged/)
  await refuses(fileOf([description, end]), /count/)
  await refuses(fileOf([description, chunk(1, 1, Buffer.of(0xff, 99, 0x41)), end]), /another version of this runtime/)
  await refuses(fileOf([description, chunk(1, 2, Buffer.of(13, 0, 0, 0)), end]), /Bun/)
})

describe('random damage', () => {
  const ROUNDS = Number(process.env.STORAGE_ROUNDS ?? 1500)
  const TIMEOUT = 300_000 + 10 * ROUNDS

  function spoilt(bytes, random) {
    const [at, length] = [random(bytes.length), 1 + random(random(2) ? 4 : 40)]
    const noise = Buffer.from(upTo(length).map(() => [0, 0xff, 0x7f, random(256), random(256)][random(5)]))
    const from = random(bytes.length)
    const middle = [noise, Buffer.alloc(0), bytes.subarray(from, from + length)][random(3)]
    return Buffer.concat([bytes.subarray(0, at), middle, bytes.subarray(random(4) ? at + length : at)])
  }

  test('to a file is always refused', { timeout: TIMEOUT }, async () => {
    const random = randomSource()
    const files = NAMES.map(fileOfVersion1)
    for (let round = 0; round < ROUNDS; round++) {
      const i = random(NAMES.length)
      const bytes = spoilt(files[i], random)
      if (!bytes.equals(files[i])) await expectRejection(loadAs(NAMES[i], bytes, { piece: 1 + random(300) }), 'FORMAT')
    }
  })

  test('under right checksums gives a sound collection, or one of our errors', { timeout: TIMEOUT }, async () => {
    const random = randomSource()
    const files = NAMES.map(fileOfVersion1)
    const outcomes = new Set()
    for (let round = 0; round < ROUNDS; round++) {
      const i = random(NAMES.length)
      const bodies = bodiesOf(files[i])
      const chosen = random(3) ? 1 : random(bodies.length)
      bodies[chosen] = spoilt(bodies[chosen], random)
      const options = {
        backend: random(2) ? 'native' : 'ts',
        sortKey: CONTENTS[NAMES[i]][1].sortKey && ((key) => key?.length),
      }
      outcomes.add(
        await loadAs(NAMES[i], fileOf(bodies), options).then(
          (loaded) => loaded.validate() ?? 'loaded',
          (error) => error.code ?? error,
        ),
      )
    }
    expect([...outcomes].filter((outcome) => !['ERR_AVL_KEY', 'ERR_AVL_OPTION'].includes(outcome)).sort()).toEqual([
      'ERR_AVL_FORMAT',
      'loaded',
    ])
  })
})
