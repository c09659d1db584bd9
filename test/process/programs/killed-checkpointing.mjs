// Starts the example's session store from a folder and prints what it found. Then it replaces every session, takes a checkpoint
// while more are replaced, and kills itself at its nth request of the file system.
import assert from 'node:assert/strict'
import { writeSync } from 'node:fs'
import fs from 'node:fs/promises'
import { syncBuiltinESMExports } from 'node:module'
import { Sessions } from '../../../.cache/ts/examples/sessions/sessions.mjs'
import { interceptFiles } from '../../support/files.mjs'

const [folder, n] = process.argv.slice(2)
const SIZE = 600
const sessions = await Sessions.open(folder)

/** All three collections have the version: in the ids, the rows, and the deadlines. */
function replace(user, version) {
  for (const id of sessions.ofUser(user)) sessions.delete(id)
  sessions.set(`${version}/${user}`, { user, created: version, address: '', agent: '', admin: false }, version)
}

/** The one version that they have. It empties them. */
function versionFound() {
  if (sessions.size === 0) return 0
  const version = sessions.get(sessions.ofUser(0)[0]).created
  const ids = Array.from({ length: SIZE }, (_, user) => `${version}/${user}`)
  for (const [user, id] of ids.entries()) assert.deepEqual([sessions.ofUser(user), sessions.get(id).user], [[id], user])
  assert.deepEqual([sessions.expire(version - 1), sessions.expire(version), sessions.size], [[], ids, 0])
  return version
}

const found = versionFound()
writeSync(1, `${found}`)
for (let user = 0; user < SIZE; user++) replace(user, found + 1)

let requests = 0
function intercept(_, perform) {
  replace(requests, -1) // The checkpoint has begun, so it must not have this.
  if (++requests === Number(n)) process.kill(process.pid, 'SIGKILL')
  return perform()
}
await interceptFiles(intercept)
const { rm } = fs
fs.rm = (path) => intercept('rm', () => rm(path))
syncBuiltinESMExports()
await sessions.checkpoint()
