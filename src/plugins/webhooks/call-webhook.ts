import { setTimeout as sleep } from 'node:timers/promises'
import { charsetOf, decodeText } from '../../dialects/charset.ts'
import type { JsonObject } from '../../dialects/json/value.ts'
import type { ExchangeContext } from '../../engine/extension.ts'
import { sampleDelay } from '../../engine/pipeline/delay.ts'
import type { ExchangeServices } from '../../engine/plugin.ts'
import { messageOf } from '../../model/errors.ts'
import { toLoggedRequest } from '../../model/logged.ts'
import { MockRequest } from '../../model/request.ts'
import { isStreamed, MAX_DELAY, type MockResponse } from '../../model/response.ts'
import { hopsOf, USER_AGENT } from '../../proxy/hops.ts'
import { parseTarget, requestTarget, writtenPathOf } from '../../proxy/target-url.ts'
import type { Webhook } from './compile-webhook.ts'

type Context = ExchangeContext<ExchangeServices>

/** How much of each body the notes keep. */
const NOTED_BODY_BYTES = 16 * 1024

/** Makes the call once, and notes it and its outcome on the journal entry, under WireMock's names. */
export async function callWebhook(webhook: Webhook, context: Context): Promise<void> {
  try {
    await call(webhook, context)
  } catch (error) {
    if (context.stopping.aborted) return
    const message = `The webhook failed: ${messageOf(error)}`
    context.note('ERROR', { message })
    context.log.warn(`${context.request.method} ${context.request.url}: ${message}`)
  }
}

async function call(webhook: Webhook, context: Context): Promise<void> {
  const { method, url, headers, body } = await webhook.render(context.request, context)
  const target = parseTarget(url)
  const path = requestTarget(writtenPathOf(url))
  const delay = webhook.delay ? sampleDelay(webhook.delay, context.random) : 0
  if (delay > 0) await sleep(Math.min(delay, MAX_DELAY), undefined, { signal: context.stopping })

  const place = { url: path, scheme: target.protocol.slice(0, -1), authority: target.host }
  const request = new MockRequest({ ...place, method, headers, body: body.subarray(0, NOTED_BODY_BYTES) })
  context.note('WEBHOOK_REQUEST', asNote(toLoggedRequest({ request, receivedAt: context.now() })))
  const reply = await context.outbound.send({
    target,
    path,
    method,
    headers: headers.has('user-agent') ? headers : headers.append('User-Agent', USER_AGENT),
    body,
    // A stub that calls itself after a delay is a clock, which someone may want. Without one it only spins.
    hops: delay > 0 ? 0 : hopsOf(context.request.headers),
  })
  const answer = await startOf(reply)
  context.note('WEBHOOK_RESPONSE', {
    status: reply.status,
    headers: reply.headers.toJSON(),
    bodyAsBase64: answer.toString('base64'),
    body: decodeText(answer, charsetOf(reply.headers.get('content-type'))),
  })
}

/** Leaving a stream early closes it, so a reply without end does not keep the call open. */
async function startOf({ body }: MockResponse): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of isStreamed(body) ? body.stream : [body]) {
    chunks.push(chunk)
    size += chunk.length
    if (size >= NOTED_BODY_BYTES) break
  }
  return Buffer.concat(chunks, Math.min(size, NOTED_BODY_BYTES))
}

/** Without the members that are undefined. */
function asNote(logged: object): JsonObject {
  return Object.fromEntries(Object.entries(logged).filter(([, value]) => value !== undefined))
}
