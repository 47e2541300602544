import type { DelayDistribution, ResponseDefinition, Settings } from '../../model/mapping.ts'

const MAX_REDRAWS = 10

/** The milliseconds that a reply waits. The fixed and the random part add up, and a stub's own replace the global ones. */
export function drawDelay(definition: ResponseDefinition, settings: Settings, random: () => number): number {
  const fixed = definition.fixedDelayMilliseconds ?? settings.fixedDelay ?? 0
  const distribution = definition.delayDistribution ?? settings.delayDistribution
  return Math.max(0, fixed + (distribution ? sampleDelay(distribution, random) : 0))
}

export function sampleDelay(distribution: DelayDistribution, random: () => number): number {
  switch (distribution.type) {
    case 'fixed':
      return distribution.milliseconds
    case 'uniform':
      return distribution.lower + Math.floor(random() * (distribution.upper - distribution.lower + 1))
    case 'lognormal': {
      const { median, sigma, maxValue = Number.POSITIVE_INFINITY } = distribution
      // Drawing again keeps the curve's shape; plain capping would pile the whole tail onto `maxValue`.
      for (let draw = 0; draw < MAX_REDRAWS; draw++) {
        const delay = Math.round(median * Math.exp(sigma * gaussian(random)))
        if (delay <= maxValue) return delay
      }
      return Math.round(maxValue)
    }
  }
}

/** The Box–Muller transform. */
function gaussian(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())
}
