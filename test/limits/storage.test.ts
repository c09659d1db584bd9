import { AvlMap } from 'avlmap'
import { load } from 'avlmap/storage'
import { expect, test } from 'vitest'
import { expectRejection } from '../support/helpers.mjs'
import { bytesOf, sourceOf } from '../support/saved.mjs'

test('entries of many megabytes come back, and one over the limit is refused', async () => {
  const m = new AvlMap([
    ['k'.repeat(2 ** 20), Buffer.alloc(20 * 2 ** 20, 7)],
    ['l', 'é'.repeat(5 * 2 ** 20)],
    ['m', 1],
  ])
  const loaded = await load(AvlMap, sourceOf(await bytesOf(m), 65_536))
  expect([loaded.first()[1].equals(m.first()[1]), loaded.get('l') === m.get('l'), loaded.get('m')]).toEqual([
    true,
    true,
    1,
  ])
  await expectRejection(bytesOf(m.clone().set('huge', Buffer.alloc(2 ** 28))), 'LIMIT', /"huge".*256 MiB/)
})

test('an entry just within the limit is saved, whatever comes after it', async () => {
  const m = new AvlMap([Buffer.alloc(2 ** 28 - 1000), '.'.repeat(2000), 'last'].entries())
  const loaded = await load(AvlMap, sourceOf(await bytesOf(m), 2 ** 20))
  expect([...loaded.values()].map(({ length }) => length)).toEqual([2 ** 28 - 1000, 2000, 4])
})
