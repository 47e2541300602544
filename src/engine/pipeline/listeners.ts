import type { JsonObject } from '../../dialects/json/value.ts'
import { messageOf } from '../../model/errors.ts'
import { toServeEvent } from '../../model/logged.ts'
import type { ListenerDefinition, RequestPhase, Stub } from '../../model/mapping.ts'
import type { Awaitable, MockResponse } from '../../model/response.ts'
import type { ServeEvent } from '../../model/serve-event.ts'
import { type RegisteredListener, runAs } from '../registry.ts'
import type { Exchange } from './exchange.ts'
import { entryOf } from './journalling.ts'

/** A listener, with what one stub asks of it. */
export interface BoundListener extends RegisteredListener {
  parameters?: JsonObject | undefined
  requestPhases?: RequestPhase[] | undefined
}

const METHODS = {
  BEFORE_MATCH: 'beforeMatch',
  AFTER_MATCH: 'afterMatch',
  BEFORE_RESPONSE_SENT: 'beforeResponseSent',
  AFTER_COMPLETE: 'afterComplete',
} as const

/** The listeners that a stub names, after the global ones that it does not. */
export function bindListeners(
  all: RegisteredListener[],
  { serveEventListeners = [], postServeActions = [] }: Pick<Stub, 'serveEventListeners' | 'postServeActions'>,
): BoundListener[] {
  const afterwards = postServeActions.map(
    (action): ListenerDefinition => ({ ...action, requestPhases: ['AFTER_COMPLETE'] }),
  )
  const named = [...serveEventListeners, ...afterwards].flatMap((definition) =>
    all.filter(({ name }) => name === definition.name).map((listener) => ({ ...listener, ...definition })),
  )
  return [...all.filter(({ name, part }) => part.global && !named.some((bound) => bound.name === name)), ...named]
}

/**
 * Calls the exchange's listeners for one phase. Before the reply they run in turn, and an error fails the request.
 * After it they run side by side, so that one webhook's delay does not hold up the next, and errors are only logged.
 */
export function notify(exchange: Exchange, phase: RequestPhase): Awaitable<void> {
  return exchange.hooks.listeners.length > 0 ? callListeners(exchange, phase) : undefined
}

async function callListeners(exchange: Exchange, phase: RequestPhase): Promise<void> {
  const method = METHODS[phase]
  const listeners = exchange.hooks.listeners.filter(
    ({ part, requestPhases }) => part[method] && (!requestPhases?.length || requestPhases.includes(phase)),
  )
  const call = ({ extension, part, parameters }: BoundListener): Promise<void> =>
    runAs(extension, () =>
      part[method]?.({
        ...exchange.context(parameters),
        // Only the phases that have a response declare it.
        get event(): ServeEvent {
          return toServeEvent(exchange.entry ?? entryOf(exchange, exchange.response as MockResponse))
        },
      }),
    )

  if (phase !== 'AFTER_COMPLETE') {
    for (const listener of listeners) await call(listener)
    return
  }
  const logFailure = (error: unknown): void => exchange.space.services.log.error(messageOf(error))
  await Promise.all(listeners.map((listener) => call(listener).catch(logFailure)))
  exchange.request.releaseViews()
}
