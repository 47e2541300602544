import type { VNode } from 'preact'
import { Icon } from '../parts/icon.tsx'
import { useStored } from '../parts/use-stored.ts'
import { api } from '../server/api.ts'
import { useSession } from '../shell/session.ts'

interface Choices {
  target: string
  paths: string
  headers: string
  persist: boolean
  repeatsAsScenarios: boolean
}

const DEFAULTS: Choices = { target: '', paths: '', headers: '', persist: true, repeatsAsScenarios: true }

export function RecordingForm(): VNode {
  const { space, perform } = useSession()
  const [choices = DEFAULTS, setChoices] = useStored<Choices>('sessionStorage', 'recording')

  const text = (name: 'target' | 'paths' | 'headers'): object => ({
    class: 'mono',
    spellcheck: false,
    value: choices[name],
    onInput: ({ target }: Event) => setChoices({ ...choices, [name]: (target as HTMLInputElement).value }),
  })
  const tick = (name: 'persist' | 'repeatsAsScenarios'): object => ({
    checked: choices[name],
    onChange: () => setChoices({ ...choices, [name]: !choices[name] }),
  })

  function start(event: Event): void {
    event.preventDefault()
    void perform(() => api.startRecording(specOf({ ...choices, persist: choices.persist && space.canSaveToDisk })))
  }

  return (
    <form class="card" aria-label="Start a recording" onSubmit={start}>
      <div class="part fields">
        <label class="field">
          Base URL of the service
          <input type="url" required placeholder="https://api.example.com" {...text('target')} />
        </label>
        <label class="field">
          Only paths that match this regex (optional)
          <input placeholder="/api/.*" {...text('paths')} />
        </label>
        <label class="field">
          Headers that the stubs are to match on (optional)
          <input placeholder="Accept, X-Tenant" {...text('headers')} />
        </label>
        <label class="tick">
          <input type="checkbox" {...tick('repeatsAsScenarios')} />
          Replay repeated requests in order, as a scenario
        </label>
        {space.canSaveToDisk && (
          <label class="tick">
            <input type="checkbox" {...tick('persist')} />
            Save the stubs to disk
          </label>
        )}
      </div>
      <div class="part actions">
        <button type="submit" class="primary">
          <Icon name="record" /> Start recording
        </button>
      </div>
    </form>
  )
}

function specOf({ target, paths, headers, persist, repeatsAsScenarios }: Choices): object {
  return {
    targetBaseUrl: target,
    filters: paths ? { urlPathPattern: paths } : undefined,
    captureHeaders: Object.fromEntries((headers.match(/[^\s,]+/g) ?? []).map((name) => [name, {}])),
    persist,
    repeatsAsScenarios,
    outputFormat: 'IDS',
  }
}
