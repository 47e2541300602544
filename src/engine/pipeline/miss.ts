import { explainMiss, explainRefusal } from '../../matching/explain-miss.ts'
import { closestStubs } from '../../matching/near-miss.ts'
import { textResponse } from '../../model/plain-responses.ts'
import type { MockRequest } from '../../model/request.ts'
import type { MockResponse } from '../../model/response.ts'
import type { CompiledStub } from '../compiled-stub.ts'
import type { Space } from '../space.ts'
import { limitPassedBy } from './body-limits.ts'
import type { Exchange } from './exchange.ts'
import { serveStaticFile } from './static-files.ts'

export const NOT_MATCHED = 'REQUEST_NOT_MATCHED'

/** Answers a request that no stub matched: with a file of `__files` if there is one, or else with an explanation. */
export async function renderMiss(exchange: Exchange): Promise<MockResponse> {
  const { request, space } = exchange
  const file = request.method === 'GET' ? await serveStaticFile(request, space.files) : undefined
  if (file) return file

  const { unmatchedStatus, logMisses, log } = space.engine.config
  const limit = request.body.length > 0 ? await limitPassedBy(request) : undefined
  const status = limit?.status ?? unmatchedStatus
  const report = limit ? explainRefusal(request, limit.reason) : explainMiss(request, closestTo(space, request, 1)[0])
  exchange.refusal = limit ? 'failure' : 'miss'
  if (logMisses) log.info(report)
  exchange.note(NOT_MATCHED, { status, contentType: 'text/plain', report })
  return textResponse(status, report)
}

/** The stubs of a space that come closest to matching a request, closest first. */
export function closestTo(
  space: Space,
  request: MockRequest,
  count: number,
): ReturnType<typeof closestStubs<CompiledStub>> {
  const stubs = space.root ? space.visibleStubs.flatMap((set) => [...set.values()]) : space.stubs.values()
  return closestStubs(request, stubs, count, space.services, space.state.scenarios.lastSeen)
}
