// A session store with an index, expiry and checkpoints. sessions.mts and checkpoints.mts are the parts to copy.
// Run it with: npm run example examples/sessions/index.mts
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Sessions } from './sessions.mts'

const folder = await mkdtemp(join(tmpdir(), 'sessions-'))
const browser = { address: '192.0.2.1', agent: 'Firefox', admin: false }

const sessions = await Sessions.open(folder)
sessions.set('laptop', { user: 7, created: 0, ...browser }, 60)
sessions.set('phone', { user: 7, created: 10, ...browser }, 70)
sessions.set('kiosk', { user: 8, created: 20, ...browser }, 80)
sessions.renew('laptop', 120)
console.log('user 7 has', sessions.ofUser(7))
console.log('expired at 75', sessions.expire(75))

await sessions.checkpoint() // A server would do this on a timer, and when it is told to stop.
sessions.delete('kiosk')

const restarted = await Sessions.open(folder)
console.log('after a restart', restarted.size, restarted.ofUser(7), restarted.get('kiosk')?.user)
console.log('expired at 200', restarted.expire(200))
await rm(folder, { recursive: true })
