import { type JsonObject, keysOf } from '../../dialects/json/value.ts'
import { InvalidInputError, type Problem, pointerTo } from '../../model/errors.ts'
import type { ResponseDefinition } from '../../model/mapping.ts'
import { listOf } from '../../model/read/collections.ts'
import { closestName } from '../../model/read/did-you-mean.ts'
import { object } from '../../model/read/object.ts'
import { integer } from '../../model/read/scalars.ts'

export interface Failover {
  timeoutMilliseconds?: number
  failoverOn: number[]
}

const POINTER = '/response/transformerParameters'

const fields = {
  timeoutMilliseconds: integer.refine((millis, reading) =>
    millis > 0 ? millis : reading.expected('a number of milliseconds above 0', millis),
  ),
  failoverOn: listOf(
    integer.refine((status, reading) =>
      status >= 200 && status <= 999 ? status : reading.expected('a status code from 200 to 999', status),
    ),
  ),
}

const failover = object<Partial<Failover>>(fields)

/** The other parameters belong to other transformers, and to templates. */
export function readFailover({ timeoutMilliseconds, failoverOn }: JsonObject = {}): Failover {
  return { failoverOn: [502, 503, 504], ...failover.parse({ timeoutMilliseconds, failoverOn }) }
}

/** Throws for parameters that cannot be used, and gives the slips that a stub may be served with. */
export function checkFailover({
  proxyBaseUrl,
  transformers = [],
  transformerParameters = {},
}: ResponseDefinition): Problem[] {
  try {
    readFailover(transformerParameters)
  } catch (error) {
    throw error instanceof InvalidInputError ? error.within(POINTER) : error
  }
  // Another transformer may supply the URL, or own a parameter that looks like one of ours.
  if (transformers.length > 1) return []
  if (proxyBaseUrl === undefined) {
    return [
      { pointer: '/response/transformers/0', message: 'there is no `proxyBaseUrl` to try, so the stub always answers' },
    ]
  }
  return keysOf(transformerParameters).flatMap((key) => {
    const meant = closestName(key, Object.keys(fields))
    const message = `\`${key}\` has no effect; did you mean \`${meant}\`?`
    return meant === undefined || meant === key ? [] : [{ pointer: pointerTo(POINTER, key), message }]
  })
}
