import type { Epoch, History } from './history.js'

interface Claim {
  epoch: Epoch | undefined
}

/** Only a snapshot holds one. When the collector takes it, its epoch is closed. */
export interface Lease {
  readonly claim: Claim
}

const MOST_SPARE = 1024

/**
 * Closes the epochs of forgotten snapshots. Registering with the collector would cost as much as all the rest of a
 * short snapshot, so a lease that is given back serves the next. Each map has its own registry, which keeps nothing
 * alive once the map is gone.
 */
export class Leases {
  private readonly spare: Lease[] = []
  private readonly registry = new FinalizationRegistry<Claim>(({ epoch }) => {
    if (epoch !== undefined) this.history.close(epoch)
  })

  constructor(readonly history: History) {}

  take(epoch: Epoch): Lease {
    let lease = this.spare.pop()
    if (lease === undefined) {
      lease = { claim: { epoch } }
      this.registry.register(lease, lease.claim)
    }
    lease.claim.epoch = epoch
    return lease
  }

  giveBack(lease: Lease): void {
    const { epoch } = lease.claim
    lease.claim.epoch = undefined
    if (this.spare.length < MOST_SPARE) this.spare.push(lease)
    if (epoch !== undefined) this.history.close(epoch)
  }
}
