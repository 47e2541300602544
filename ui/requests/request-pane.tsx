import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { Method, Status } from '../parts/badges.tsx'
import { EmptyState } from '../parts/empty-state.tsx'
import { Icon } from '../parts/icon.tsx'
import { MessageView, Pairs } from '../parts/message.tsx'
import { StubLink } from '../parts/stub-link.tsx'
import { timeText } from '../parts/wording.ts'
import { api } from '../server/api.ts'
import { useLoaded } from '../server/use-loaded.ts'
import type { RequestDetail } from '../server/views.ts'
import { linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { ClosestStubs } from './closest-stubs.tsx'
import { CurlButton } from './curl-button.tsx'

export function RequestPane({ id }: { id: string }): VNode | null {
  const { requests, stubs } = useSession()
  const sequence = useMemo(() => requests.find((row) => row.id === id)?.sequence, [requests, id])
  // Which stubs come closest changes with the stubs.
  const { value: detail, error } = useLoaded(() => api.request({ id, sequence }), [sequence, stubs])
  if (error) return <EmptyState icon="alert" title={error} />
  if (!detail) return null

  const { row, request, response, query, notes, closest, isProxied } = detail
  return (
    <>
      <Heading detail={detail} />
      <div class="pane-body">
        {!row.stubId && !isProxied && <ClosestStubs closest={closest} />}
        <div class="columns">
          <section class="card" aria-label="Request">
            <h3>Request</h3>
            <Pairs title="Query" pairs={query} />
            <MessageView message={request} />
          </section>
          {(row.stubId || isProxied || response.headers.length > 0) && (
            <section class="card" aria-label="Response">
              <h3>
                {isProxied ? 'Proxied response' : 'Response'} <Status code={row.status} failure={row.failure} />
              </h3>
              <MessageView message={response} />
            </section>
          )}
        </div>
        {notes.map(({ type, text }, at) => (
          <section key={at} class="card">
            <h3>{type}</h3>
            <pre class="part body">{text}</pre>
          </section>
        ))}
      </div>
    </>
  )
}

function Heading({ detail: { row, timing, httpVersion, clientIp } }: { detail: RequestDetail }): VNode {
  const { process, delay, send } = timing
  return (
    <header class="pane-head">
      <h2 class="mono">
        <Method name={row.protocol ?? row.method} /> <span>{row.url}</span>
      </h2>
      <div class="actions">
        {row.protocol !== 'gRPC' && <CurlButton request={row} />}
        <a
          class={row.stubId ? 'button' : 'button primary'}
          href={linkTo({ view: 'stubs', item: 'new', query: { from: row.id } })}
        >
          <Icon name="plus" /> Make a stub from this
        </a>
      </div>
      <ul class="facts">
        <li>
          <Status code={row.status} failure={row.failure} />
        </li>
        {row.stubId && (
          <li>
            Served by <StubLink id={row.stubId} name={row.stubName} />
          </li>
        )}
        <li title={new Date(row.receivedAt).toISOString()}>{timeText(row.receivedAt)}</li>
        <li title={`${process} ms to match and render, ${delay} ms of delay, ${send} ms to send`}>
          {process + delay + send} ms{delay > 0 && ` (${delay} ms of delay)`}
        </li>
        <li>
          {httpVersion}
          {clientIp && ` from ${clientIp}`}
        </li>
      </ul>
    </header>
  )
}
