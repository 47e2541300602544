import { Fragment, type VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import type { Body, Message } from '../server/views.ts'
import { Choice } from './choice.tsx'
import { highlight } from './highlight.tsx'
import { sizeText } from './wording.ts'

/** The headers and the body of a request or a response. */
export function MessageView({ message: { headers, body } }: { message: Message }): VNode {
  return (
    <>
      <Pairs title="Headers" pairs={headers} />
      {body ? <BodyView body={body} /> : <p class="part muted">No body</p>}
    </>
  )
}

export function Pairs({ title, pairs }: { title: string; pairs: [string, string][] }): VNode | null {
  if (pairs.length === 0) return null
  return (
    <div class="part">
      <h4>{title}</h4>
      <dl class="pairs">
        {pairs.map(([name, value], at) => (
          <Fragment key={at}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
      </dl>
    </div>
  )
}

function BodyView({ body: { kind, size, text, formatted, isCut } }: { body: Body }): VNode {
  const [isRaw, setRaw] = useState(false)
  const shown = isRaw ? text : (formatted ?? text)
  const content = useMemo(() => (kind === 'json' || kind === 'xml' ? highlight(shown, kind) : shown), [shown, kind])
  const options: [boolean, string][] = [
    [false, 'Formatted'],
    [true, 'Raw'],
  ]
  return (
    <div class="part">
      <div class="part-head">
        <h4>Body</h4>
        <span class="muted">
          {sizeText(size)}
          {isCut && '; only the start is shown'}
        </span>
        {formatted !== undefined && <Choice label="Layout" options={options} chosen={isRaw} onChoose={setRaw} />}
      </div>
      <pre class={`body ${kind}`}>{content}</pre>
    </div>
  )
}
