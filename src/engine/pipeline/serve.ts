import { AdminError, messageOf } from '../../model/errors.ts'
import { textResponse } from '../../model/plain-responses.ts'
import { MockRequest } from '../../model/request.ts'
import { isStreamed, type MockResponse } from '../../model/response.ts'
import { UpstreamError } from '../../proxy/upstream-error.ts'
import { allowOrigin, isPreflight, preflightResponse } from '../cors.ts'
import type { StubReply } from '../plugin.ts'
import { readReturned, runAs } from '../registry.ts'
import type { Space } from '../space.ts'
import { drawDelay } from './delay.ts'
import { Exchange } from './exchange.ts'
import { journal } from './journalling.ts'
import { notify } from './listeners.ts'
import { render, signed } from './render.ts'
import { renderOwn } from './render-own.ts'
import { asksForFile, serveStaticFile } from './static-files.ts'

/** The one pipeline: filters → match and scenario step → render → journal. Whatever goes wrong becomes a reply. */
export async function serve(space: Space, request: MockRequest): Promise<StubReply> {
  const { stubCors, logRequests, log } = space.engine.config
  if (stubCors && isPreflight(request)) return { response: preflightResponse(request) }

  const file = asksForFile(request) ? await serveStaticFile(request, space.files).catch(() => undefined) : undefined
  if (file) return { response: stubCors ? allowOrigin(request, file) : file }

  const exchange = new Exchange(space, request)
  let response = await respond(exchange).catch((error: unknown) => failure(exchange, error))
  if (stubCors) response = allowOrigin(request, response)
  if (logRequests) log.debug(`${request.method} ${request.url} → ${response.fault ?? response.status}`)
  exchange.request.releaseViews()
  const sent = await journal(exchange, response)

  return {
    response: sent,
    stub: exchange.stub?.mapping,
    refusal: exchange.refusal,
    delay: exchange.delay,
    dribble: exchange.definition.chunkedDribbleDelay,
    onDone: () => complete(exchange, response),
  }
}

async function respond(exchange: Exchange): Promise<MockResponse> {
  const { space } = exchange
  const filtered = space.engine.registry.filters.length > 0 ? await filter(exchange) : undefined
  if (filtered) return filtered

  if (exchange.hooks.listeners.length > 0) await notify(exchange, 'BEFORE_MATCH')
  exchange.stub = await space.match(exchange.request)
  const hasListeners = exchange.hooks.listeners.length > 0
  if (hasListeners) await notify(exchange, 'AFTER_MATCH')

  const response = await render(exchange)
  if (exchange.stub) exchange.delay = drawDelay(exchange.definition, space.settings, space.services.random)
  if (hasListeners) {
    await notify(exchange, 'BEFORE_RESPONSE_SENT', response).catch((error: unknown) => {
      if (isStreamed(response.body)) response.body.stream.destroy()
      throw error
    })
  }
  return response
}

/** Runs the request filters, and gives a response if one of them answers by itself. */
async function filter(exchange: Exchange): Promise<MockResponse | undefined> {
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
      return renderOwn(outcome, files)
    }
  }
  return undefined
}

function failure(exchange: Exchange, error: unknown): MockResponse {
  const message = messageOf(error)
  const { method, url } = exchange.request
  exchange.space.services.log.error(`${method} ${url} failed: ${message}`)
  exchange.note('ERROR', { message })
  exchange.delay = 0
  exchange.refusal = 'failure'
  if (error instanceof UpstreamError || error instanceof AdminError) return textResponse(error.status, message)
  return exchange.stub ? signed(textResponse(500, message), exchange.stub.mapping) : textResponse(500, message)
}

function complete(exchange: Exchange, response: MockResponse): void {
  const { entry, space } = exchange
  // Not written through to a shared store: a figure of little use is not worth a second write for each request.
  if (entry) entry.responseSendTime = Math.max(0, exchange.elapsed - entry.processTime - entry.addedDelay)
  if (exchange.hooks.listeners.length === 0 || space.engine.stopping.aborted) return
  void notify(exchange, 'AFTER_COMPLETE', response)
}
