import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import './recording.css'
import { Method, Status } from '../parts/badges.tsx'
import { Icon } from '../parts/icon.tsx'
import { useStored } from '../parts/use-stored.ts'
import { counted } from '../parts/wording.ts'
import { BASE_URL, NAMESPACE } from '../server/address.ts'
import { api } from '../server/api.ts'
import { linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { RecordingForm } from './recording-form.tsx'

const MAX_LISTED = 100

export function RecordingView(): VNode {
  const { space } = useSession()
  const [recordedIds, setRecordedIds] = useStored<string[]>('sessionStorage', `recorded:${NAMESPACE}`)
  return (
    <div class="recording-page">
      <header>
        <h2>Record a real service</h2>
        <p class="muted">Requests go on to the service while you record. When you stop, its replies become stubs.</p>
      </header>
      {space.isRecording ? <UnderWay onStopped={setRecordedIds} /> : <RecordingForm />}
      {!space.isRecording && recordedIds && <Recorded ids={recordedIds} />}
    </div>
  )
}

function UnderWay({ onStopped }: { onStopped(ids: string[]): void }): VNode {
  const { space, perform } = useSession()
  const [isStopping, setStopping] = useState(false)

  async function stop(): Promise<void> {
    setStopping(true)
    await perform(async () => onStopped(await api.stopRecording()))
    setStopping(false)
  }

  return (
    <section class="card" aria-label="Recording under way">
      <div class="card-head">
        <span class="lamp" />
        <h3>Recording {space.recordingTarget ?? 'what is proxied'}</h3>
        <div class="actions">
          <button type="button" class="primary danger" disabled={isStopping} onClick={stop}>
            <Icon name="stop" /> Stop recording
          </button>
        </div>
      </div>
      <div class="part fields">
        <p>
          Send your application's <a href={linkTo({ view: 'requests' })}>requests</a> to this address:
        </p>
        <pre class="body">{BASE_URL}</pre>
      </div>
    </section>
  )
}

function Recorded({ ids }: { ids: string[] }): VNode {
  const wanted = new Set(ids)
  const stubs = useSession().stubs.filter(({ id }) => wanted.has(id))
  return (
    <section class="card" aria-label="Last recording">
      <h3>The last recording made {counted(ids.length, 'stub')}</h3>
      {ids.length === 0 && <p class="part muted">No request that passes the filter reached the service.</p>}
      {stubs.slice(0, MAX_LISTED).map(({ id, method, url, reply }) => (
        <a key={id} class="part recorded" href={linkTo({ view: 'stubs', item: id })}>
          <Method name={method} />
          <span class="row-title mono">{url}</span>
          <Status code={reply} />
        </a>
      ))}
      {stubs.length > MAX_LISTED && (
        <p class="part muted">
          The rest are among the <a href={linkTo({ view: 'stubs' })}>stubs</a>.
        </p>
      )}
    </section>
  )
}
