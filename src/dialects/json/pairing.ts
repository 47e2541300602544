/** Items that are all alike, each of which needs a partner of its own. */
export interface Demand {
  readonly count: number
  /** The indexes of the only partners that could fit. */
  readonly candidates: readonly number[]
  fits(partner: number): boolean
}

const FITS = 1
const DOES_NOT_FIT = 2

/**
 * A maximum bipartite matching. Most items take a free partner at once; the rest move others aside along the shortest
 * chain. No pair is tested twice, so nested unordered arrays cost no more than the product of their sizes.
 */
export class Pairing {
  private readonly owners = new Map<number, Demand>()
  private readonly verdicts = new Map<Demand, Uint8Array>()
  /** How far each demand has looked for a free partner. A partner that is taken never becomes free again. */
  private readonly cursors = new Map<Demand, number>()
  /** Demands that a failed search went through. No later search can succeed by way of them. */
  private readonly stuck = new Set<Demand>()

  isTaken(partner: number): boolean {
    return this.owners.has(partner)
  }

  /** Finds partners for a demand's items, and says for how many there is none. */
  satisfy(demand: Demand): number {
    let left = demand.count
    while (left > 0 && this.addPartner(demand)) left--
    return left
  }

  private addPartner(start: Demand): boolean {
    // For each demand that was reached, who wants which of its partners. A Map is also a queue: it iterates as it grows.
    const claims = new Map<Demand, Claim | undefined>([[start, undefined]])
    for (const demand of claims.keys()) {
      const free = this.nextFree(demand)
      if (free !== undefined) {
        let claim: Claim | undefined = { by: demand, partner: free }
        for (; claim !== undefined; claim = claims.get(claim.by)) this.owners.set(claim.partner, claim.by)
        return true
      }
      for (let at = 0; at < demand.candidates.length; at++) {
        const partner = demand.candidates[at] as number
        const owner = this.owners.get(partner)
        if (owner === undefined || claims.has(owner) || this.stuck.has(owner) || !this.fits(demand, at)) continue
        claims.set(owner, { by: demand, partner })
      }
    }
    for (const demand of claims.keys()) this.stuck.add(demand)
    return false
  }

  private nextFree(demand: Demand): number | undefined {
    const { candidates } = demand
    let at = this.cursors.get(demand) ?? 0
    while (at < candidates.length && (this.isTaken(candidates[at] as number) || !this.fits(demand, at))) at++
    this.cursors.set(demand, at)
    return candidates[at]
  }

  private fits(demand: Demand, at: number): boolean {
    let verdicts = this.verdicts.get(demand)
    if (verdicts === undefined) {
      verdicts = new Uint8Array(demand.candidates.length)
      this.verdicts.set(demand, verdicts)
    }
    verdicts[at] ||= demand.fits(demand.candidates[at] as number) ? FITS : DOES_NOT_FIT
    return verdicts[at] === FITS
  }
}

interface Claim {
  readonly by: Demand
  readonly partner: number
}
