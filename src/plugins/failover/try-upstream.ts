import { PassThrough, pipeline } from 'node:stream'
import type { ExchangeContext } from '../../engine/extension.ts'
import type { ExchangeServices } from '../../engine/plugin.ts'
import type { ResponseDefinition } from '../../model/mapping.ts'
import type { MockRequest } from '../../model/request.ts'
import { isStreamed, type MockResponse, type StreamedBody } from '../../model/response.ts'
import type { Forward } from '../../proxy/forward.ts'
import { parseTarget } from '../../proxy/target-url.ts'
import { UpstreamError } from '../../proxy/upstream-error.ts'
import { readFailover } from './parameters.ts'

type Context = ExchangeContext<ExchangeServices>

/** Past this many bytes a reply is passed on as it comes, and there is no going back to the stub. */
const MAX_HELD_BYTES = 1024 * 1024

/** The service's reply or else the stub's, with a note in the journal that says which. */
export async function tryUpstream(
  definition: ResponseDefinition,
  context: Context,
  forward: Forward,
): Promise<MockResponse> {
  const { origin: upstream } = parseTarget(definition.proxyBaseUrl as string)
  try {
    const reply = await ask(upstream, context.request, definition, forward)
    context.note('FAILOVER', { answeredBy: 'upstream', upstream })
    return reply
  } catch (error) {
    // A refused target or a loop is a fault in the set-up, which a fallback would hide.
    if (!(error instanceof UpstreamError) || error.failure === 'refused' || error.failure === 'loop') throw error
    context.note('FAILOVER', { answeredBy: 'stub', upstream, reason: error.message })
    return context.renderOwn(definition)
  }
}

async function ask(
  upstream: string,
  request: MockRequest,
  definition: ResponseDefinition,
  forward: Forward,
): Promise<MockResponse> {
  const { timeoutMilliseconds: timeout, failoverOn } = readFailover(definition.transformerParameters)
  const began = performance.now()
  // The stub's headers describe its own body, so they are not added to the service's.
  const reply = await forward(request, { ...definition, headers: {} }, timeout)
  if (reply.source !== 'proxy')
    throw new UpstreamError('unreachable', `${upstream} gave no reply that can be passed on.`)
  const stream = isStreamed(reply.body) ? reply.body.stream : undefined
  if (failoverOn.includes(reply.status)) {
    stream?.destroy()
    throw new UpstreamError('unreachable', `${upstream} answered ${reply.status}.`)
  }
  if (!stream || timeout === undefined || /event-stream/i.test(reply.headers.get('content-type') ?? '')) return reply

  const giveUp = (): unknown =>
    stream.destroy(new UpstreamError('timeout', `${upstream} did not finish its reply within ${timeout} ms.`))
  const timer = setTimeout(giveUp, Math.max(1, timeout - (performance.now() - began)))
  try {
    return { ...reply, body: await readAhead(reply.body as StreamedBody) }
  } finally {
    clearTimeout(timer)
  }
}

/** The whole body if it is small, or else the same body as a stream. */
async function readAhead(body: StreamedBody): Promise<Buffer | StreamedBody> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of body.stream.iterator({ destroyOnReturn: false })) {
    chunks.push(chunk)
    size += chunk.length
    if (size > MAX_HELD_BYTES) break
  }
  if (size <= MAX_HELD_BYTES) return Buffer.concat(chunks)
  const stream = new PassThrough()
  stream.write(Buffer.concat(chunks))
  // Whoever reads the result learns of a failure.
  return { ...body, stream: pipeline(body.stream, stream, () => {}) }
}
