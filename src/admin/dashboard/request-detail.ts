import { printIndentedJson } from '../../dialects/json/print.ts'
import { closestTo, NOT_MATCHED } from '../../engine/pipeline/miss.ts'
import type { Space } from '../../engine/space.ts'
import { clip } from '../../matching/comparison.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import { withPlainBody } from '../../model/whole-body.ts'
import { requestRow } from './journal-news.ts'
import { describeMessage, MAX_SHOWN_BYTES } from './message.ts'
import { stubRow } from './stub-rows.ts'
import type { RequestDetail } from './views.ts'

const CLOSEST_STUBS = 3

/** All that the dashboard shows of one exchange. */
export async function requestDetail(space: Space, entry: JournalEntry): Promise<RequestDetail> {
  const { request, response, stub, subEvents = [] } = entry
  const closest = stub ? [] : closestTo(space, request, CLOSEST_STUBS)
  const { body } = await withPlainBody(response)
  return {
    row: { ...requestRow(entry), url: request.url },
    httpVersion: request.protocol,
    clientIp: request.clientIp,
    query: [...request.query].flatMap(([name, values]) => values.map((value): [string, string] => [name, value])),
    request: await describeMessage(request),
    response: await describeMessage({ ...response, body }),
    isProxied: response.source === 'proxy',
    timing: { process: entry.processTime, delay: entry.addedDelay, send: entry.responseSendTime },
    notes: subEvents
      .filter(({ type }) => type !== NOT_MATCHED)
      .map(({ type, data }) => ({ type, text: clip(printIndentedJson(data), MAX_SHOWN_BYTES) })),
    closest: closest.map((near) => ({ stub: stubRow(space, near.stub), comparison: near.comparison })),
  }
}
