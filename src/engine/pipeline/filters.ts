import { MockRequest } from '../../model/request.ts'
import type { Awaitable } from '../../model/response.ts'
import { readReturned, runAs } from '../registry.ts'
import { drawDelay } from './delay.ts'
import type { Exchange } from './exchange.ts'
import { renderOwn } from './render-own.ts'

/** Lets each request filter change the request, until one answers it. */
export function filter(exchange: Exchange): Awaitable<void> {
  return exchange.space.engine.registry.filters.length > 0 ? runFilters(exchange) : undefined
}

async function runFilters(exchange: Exchange): Promise<void> {
  const { engine, services, files } = exchange.space
  for (const plugin of engine.registry.filters) {
    const outcome = await runAs(plugin.name, async () => {
      const result = await plugin.requestFilter?.(exchange.request, services)
      return result === undefined || result instanceof MockRequest ? result : readReturned(result)
    })
    if (outcome instanceof MockRequest) {
      exchange.request.releaseViews()
      exchange.request = outcome
    } else if (outcome) {
      exchange.definition = outcome
      exchange.delay = drawDelay(outcome, {}, services.random)
      exchange.response = await renderOwn(outcome, files)
      exchange.isAnsweredByFilter = true
      return
    }
  }
}
