// Loads the package afresh several times, as jest does: in new realms over one addon, and over the addon reloaded.
const { readFileSync } = require('node:fs')
const { dirname } = require('node:path')
const { runInNewContext } = require('node:vm')
const { collectUntil } = require('../../support/collect.cjs')

const entry = require.resolve('avlmap')

function inNewRealm() {
  const exports = {}
  runInNewContext(readFileSync(entry, 'utf8'), { exports, require, process, __dirname: dirname(entry) })
  return exports
}

function withAddonReloaded() {
  for (const path of Object.keys(require.cache)) delete require.cache[path]
  return require('avlmap')
}

async function main() {
  const copies = [require('avlmap'), inNewRealm(), inNewRealm(), withAddonReloaded()]
  const maps = copies.map(({ AvlMap }) => new AvlMap())
  for (let i = 0; i < 3000; i++) for (const [n, map] of maps.entries()) map.set(new Date((i * 7) % 3000), n)

  // A realm that is finished with must not be kept alive by the addon.
  const realm = new WeakRef(inNewRealm().AvlMap)
  realm.deref().groupBy([1], Number)
  await collectUntil(() => realm.deref() === undefined)
  for (const map of maps) map.validate()
  const results = maps.map((map) => [map.backend, map.size, map.get(new Date(5))])
  console.log(JSON.stringify({ results, realmCollected: realm.deref() === undefined }))
}

main()
