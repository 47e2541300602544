import { addAbortSignal } from 'node:stream'
import { serve } from '../../engine/pipeline/serve.ts'
import type { Space } from '../../engine/space.ts'
import { HeaderList } from '../../model/headers.ts'
import { object } from '../../model/read/object.ts'
import { excerpt } from '../../model/read/reading.ts'
import { base64, flag, strictText } from '../../model/read/scalars.ts'
import { MockRequest } from '../../model/request.ts'
import { isStreamed, type MockResponse } from '../../model/response.ts'
import { withPlainBody } from '../../model/whole-body.ts'
import { describeMessage, headerText, looksBinary, MAX_SHOWN_BYTES } from './message.ts'
import { failureOf } from './protocols.ts'
import { nameOf } from './stub-rows.ts'
import type { TestReply, TestRequest } from './views.ts'

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/
const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+):([\P{Cc}\t]*)$/u
/** A proxied stream may never end. */
const LONGEST_READ_MILLIS = 5000
// These describe one transfer, and would be wrong once the body has been edited.
const OF_THE_TRANSFER = ['content-length', 'transfer-encoding', 'content-encoding', 'connection']

export const testRequest = object<TestRequest>(
  {
    method: strictText.refine((method, reading) =>
      TOKEN.test(method) ? method : reading.expected('a method such as GET', method),
    ),
    url: strictText.refine((url, reading) =>
      /^\/[^\s\p{Cc}]*$/u.test(url) ? url : reading.expected('a path that starts with / and has no spaces', url),
    ),
    headers: strictText.refine((text, reading) => {
      const bad = linesOf(text).find((line) => !HEADER_LINE.test(line))
      return bad === undefined ? text : reading.refuse(`"${excerpt(bad)}" is no header; write Name: value`)
    }),
    body: strictText,
    isBase64: flag,
  },
  { required: ['method', 'url', 'headers', 'body', 'isBase64'] },
)

/**
 * Puts a request straight into a space's pipeline. So it may have any method and header, which a browser would not
 * send, and has no way to another host, another namespace or the admin API.
 * @param caller The dashboard's own request, whose address this one takes.
 */
export async function sendTestRequest(space: Space, given: TestRequest, caller: MockRequest): Promise<TestReply> {
  const headers = new HeaderList(linesOf(given.headers).flatMap(headerOf))
  const { scheme, remoteAddress, basePath } = caller.fields
  const request = new MockRequest({
    method: given.method,
    url: given.url,
    headers: headers.has('host') ? headers : new HeaderList(['Host', caller.authority]).concat(headers),
    body: given.isBase64 ? Buffer.from(base64.parse(given.body.trim()), 'base64') : Buffer.from(given.body),
    ...{ scheme, remoteAddress, basePath },
  })
  const { response, stub, delay = 0, onDone } = await serve(space, request)
  const { body, isCut } = await withPlainBody(await readStart(response).finally(onDone))
  return {
    ...(await describeMessage({ headers: response.headers, body, isCut })),
    status: response.status,
    failure: failureOf(response),
    delay,
    requestId: request.id,
    stubId: stub?.id,
    stubName: nameOf(stub),
  }
}

/** A request of the journal, for the test panel to send again. */
export function asTestRequest({ method, url, headers, body }: MockRequest): TestRequest {
  const text = body.toString()
  // A browser's text box turns every line break into a line feed.
  const isBase64 = looksBinary(text) || text.includes('\r')
  const lines = [...headers.without(...OF_THE_TRANSFER)].map(([name, value]) => `${name}: ${headerText(value)}`)
  return { method, url, headers: lines.join('\n'), body: isBase64 ? body.toString('base64') : text, isBase64 }
}

function linesOf(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || [])
}

/** The name and the value, as Node would read them off a socket. */
function headerOf(line: string): string[] {
  const [, name = '', value = ''] = HEADER_LINE.exec(line) ?? []
  return [name, Buffer.from(value.trim()).toString('latin1')]
}

async function readStart(response: MockResponse): Promise<MockResponse<Buffer>> {
  if (!isStreamed(response.body)) return { ...response, body: response.body }
  const stream = addAbortSignal(AbortSignal.timeout(LONGEST_READ_MILLIS), response.body.stream)
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of stream) {
      chunks.push(chunk)
      size += chunk.length
      if (size > MAX_SHOWN_BYTES) break
    }
  } catch {
    // What came before the break is still worth showing.
  }
  return { ...response, body: Buffer.concat(chunks), isCut: !stream.readableEnded }
}
