import { AdminError, messageOf } from '../../model/errors.ts'
import { textResponse } from '../../model/plain-responses.ts'
import type { MockRequest } from '../../model/request.ts'
import { type Awaitable, andThen, isStreamed, type MockResponse } from '../../model/response.ts'
import { UpstreamError } from '../../proxy/upstream-error.ts'
import { allowOrigin, isPreflight, preflightResponse } from '../cors.ts'
import type { StubReply } from '../plugin.ts'
import type { Space } from '../space.ts'
import { drawDelay } from './delay.ts'
import { Exchange } from './exchange.ts'
import { filter } from './filters.ts'
import { journal } from './journalling.ts'
import { notify } from './listeners.ts'
import { render, signed } from './render.ts'
import { asksForFile, serveStaticFile } from './static-files.ts'

/** A step returns a promise only if it has something to wait for, so a plain stub is answered without yielding. */
type Step = (exchange: Exchange) => Awaitable<void>

/** The one pipeline. A request filter that answers by itself ends it early. */
const STEPS: Step[] = [
  filter,
  (exchange) => notify(exchange, 'BEFORE_MATCH'),
  match,
  (exchange) => notify(exchange, 'AFTER_MATCH'),
  respond,
  (exchange) => notify(exchange, 'BEFORE_RESPONSE_SENT'),
]

/** Answers a request from a space's stubs, and puts it in the journal. Whatever goes wrong becomes a reply. */
export function serve(space: Space, request: MockRequest): Awaitable<StubReply> {
  const { stubCors } = space.engine.config
  if (stubCors && isPreflight(request)) return { response: preflightResponse(request) }
  if (!asksForFile(request)) return run(new Exchange(space, request), 0)
  return serveStaticFile(request, space.files)
    .catch(() => undefined)
    .then((file) =>
      file ? { response: stubCors ? allowOrigin(request, file) : file } : run(new Exchange(space, request), 0),
    )
}

function run(exchange: Exchange, from: number): Awaitable<StubReply> {
  try {
    for (let at = from; at < STEPS.length && !exchange.isAnsweredByFilter; at++) {
      const pending = (STEPS[at] as Step)(exchange)
      if (pending)
        return pending.then(
          () => run(exchange, at + 1),
          (error: unknown) => fail(exchange, error),
        )
    }
  } catch (error) {
    return fail(exchange, error)
  }
  return reply(exchange, exchange.response as MockResponse)
}

function match(exchange: Exchange): Awaitable<void> {
  return andThen(exchange.space.match(exchange.request), (stub) => {
    exchange.stub = stub
  })
}

function respond(exchange: Exchange): Awaitable<void> {
  return andThen(render(exchange), (response) => {
    const { settings, services } = exchange.space
    exchange.response = response
    if (exchange.stub) exchange.delay = drawDelay(exchange.pace, settings, services.random)
  })
}

function fail(exchange: Exchange, error: unknown): Awaitable<StubReply> {
  const { request, response, stub, space } = exchange
  const message = messageOf(error)
  if (response && isStreamed(response.body)) response.body.stream.destroy()
  space.services.log.error(`${request.method} ${request.url} failed: ${message}`)
  exchange.note('ERROR', { message })
  exchange.delay = 0
  exchange.refusal = 'failure'
  if (error instanceof UpstreamError || error instanceof AdminError)
    return reply(exchange, textResponse(error.status, message))
  return reply(exchange, stub ? signed(textResponse(500, message), stub.mapping) : textResponse(500, message))
}

function reply(exchange: Exchange, made: MockResponse): Awaitable<StubReply> {
  const { request, space } = exchange
  const { stubCors, logRequests, log } = space.engine.config
  const response = stubCors ? allowOrigin(request, made) : made
  exchange.response = response
  if (logRequests) log.debug(`${request.method} ${request.url} → ${response.fault ?? response.status}`)
  request.releaseViews()
  return andThen(journal(exchange, response), (sent) => ({
    response: sent,
    stub: exchange.stub?.mapping,
    refusal: exchange.refusal,
    delay: exchange.delay,
    dribble: exchange.pace.chunkedDribbleDelay,
    onDone: () => complete(exchange),
  }))
}

function complete(exchange: Exchange): void {
  const { entry, space } = exchange
  // Not written through to a shared store: a figure of little use is not worth a second write for each request.
  if (entry) entry.responseSendTime = Math.max(0, exchange.elapsed - entry.processTime - entry.addedDelay)
  if (exchange.hooks.listeners.length > 0 && !space.engine.stopping.aborted) void notify(exchange, 'AFTER_COMPLETE')
}
