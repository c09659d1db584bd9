/** Closing the epochs of forgotten snapshots. */
import type { Epoch } from './history.js'

/** What a lease is out for. While it is, the epoch's `keeper` holds it, so it lasts as long as the map. */
interface Claim {
  epoch: Epoch | undefined
}

/** Only a snapshot holds one. When the collector takes it, its epoch is closed. */
export interface Lease {
  readonly claim: Claim
}

/**
 * One for all maps: on Node.js 20, a registry that is collected with a callback pending stops every other in the process.
 * It holds claims weakly, or a map whose value is its own snapshot could never be freed.
 */
let registry: FinalizationRegistry<WeakRef<Claim>> | undefined

/** Registering would cost as much as all the rest of a short snapshot, so a lease that is given back serves the next. */
const spare: Lease[] = []
const MOST_SPARE = 1024

function settle(claim: Claim | undefined): void {
  if (claim?.epoch === undefined) return
  const { epoch } = claim
  claim.epoch = undefined
  epoch.history.close(epoch)
}

export function takeLease(epoch: Epoch): Lease {
  let lease = spare.pop()
  if (lease === undefined) {
    lease = { claim: { epoch } }
    registry ??= new FinalizationRegistry((claim) => settle(claim.deref()))
    registry.register(lease, new WeakRef(lease.claim))
  }
  lease.claim.epoch = epoch
  epoch.keeper = lease.claim
  return lease
}

export function giveBack(lease: Lease): void {
  settle(lease.claim)
  if (spare.length < MOST_SPARE) spare.push(lease)
}
