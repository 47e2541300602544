import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { Status } from '../parts/badges.tsx'
import { Icon } from '../parts/icon.tsx'
import { MessageView } from '../parts/message.tsx'
import { StubLink } from '../parts/stub-link.tsx'
import { api } from '../server/api.ts'
import type { TestReply, TestRequest } from '../server/views.ts'
import { linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'

interface Props {
  /** What the fields hold until they are edited. */
  sample: TestRequest
  stubId: string | undefined
  isUnsaved: boolean
}

export function TestPanel({ sample, stubId, isUnsaved }: Props): VNode {
  const { perform } = useSession()
  const [changes, setChanges] = useState<Partial<TestRequest>>({})
  const [reply, setReply] = useState<TestReply>()
  const request = { ...sample, ...changes }

  const bind = (name: 'method' | 'url' | 'headers' | 'body'): object => ({
    class: `mono ${name}-field`,
    spellcheck: false,
    value: request[name],
    onInput: ({ target }: Event) => setChanges({ ...changes, [name]: (target as HTMLInputElement).value }),
  })

  function send(event: Event): void {
    event.preventDefault()
    setReply(undefined)
    void perform(async () => setReply(await api.send(request)))
  }

  return (
    <section class="card test-panel" aria-label="Test request">
      <form
        onSubmit={send}
        onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && send(event)}
      >
        <div class="card-head">
          <h3>Test request</h3>
          <div class="actions">
            <button type="submit" title="Ctrl+Enter">
              <Icon name="play" /> Send
            </button>
          </div>
        </div>
        <div class="part fields">
          <div class="request-line">
            <input aria-label="Method" required {...bind('method')} />
            <input aria-label="Path and query" required {...bind('url')} />
          </div>
          <label class="field">
            Headers
            <textarea rows={4} placeholder="Name: value" {...bind('headers')} />
          </label>
          <label class="field">
            Body
            <textarea rows={4} {...bind('body')} />
          </label>
          <label class="tick">
            <input
              type="checkbox"
              checked={request.isBase64}
              onChange={({ currentTarget }) => setChanges({ ...changes, isBase64: currentTarget.checked })}
            />
            Decode from base64
          </label>
          {isUnsaved && <p class="muted">Only saved stubs answer, so save first.</p>}
        </div>
      </form>
      <div aria-live="polite">{reply && <Outcome reply={reply} ownId={stubId} />}</div>
    </section>
  )
}

function Outcome({ reply, ownId }: { reply: TestReply; ownId: string | undefined }): VNode {
  const { space } = useSession()
  const { status, failure, delay, stubId, stubName, requestId } = reply
  const isOwn = stubId !== undefined && stubId === ownId
  return (
    <>
      <p class={isOwn ? 'part verdict own' : 'part verdict'}>
        <Status code={status} failure={failure} />
        {isOwn && <strong>Matched this stub</strong>}
        {!stubId && <strong>No stub matched</strong>}
        {stubId && !isOwn && (
          <strong>
            Matched <StubLink id={stubId} name={stubName} /> instead
          </strong>
        )}
        {delay > 0 && <span class="muted">A client would wait {delay} ms</span>}
        {!stubId && space.journal && <a href={linkTo({ view: 'requests', item: requestId })}>See why</a>}
      </p>
      {(stubId || !space.journal) && <MessageView message={reply} />}
    </>
  )
}
