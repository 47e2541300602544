import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { Dialog } from '../parts/dialog.tsx'
import { Icon } from '../parts/icon.tsx'
import { counted, titleOf } from '../parts/wording.ts'
import { api } from '../server/api.ts'
import type { StubRow } from '../server/views.ts'
import { goTo, linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'

interface Props {
  /** Undefined for one that has not been saved yet. */
  stub: StubRow | undefined
  hits: number
  onRemoved(): void
}

export function StubHeading({ stub, hits, onRemoved }: Props): VNode {
  if (!stub) {
    return (
      <header class="pane-head">
        <h2>New stub</h2>
        <ul class="facts">
          <li>It answers requests as soon as it is saved.</li>
        </ul>
      </header>
    )
  }
  const { id, file, scenario, priority, isInherited } = stub
  return (
    <header class="pane-head">
      <h2>
        <span>{titleOf(stub)}</span>
      </h2>
      <div class="actions">
        <a class="button" href={linkTo({ view: 'stubs', item: 'new', query: { copy: id } })}>
          <Icon name="copy" /> Duplicate
        </a>
        {!isInherited && <DeleteButton stub={stub} onRemoved={onRemoved} />}
      </div>
      <ul class="facts">
        <li>{file ?? 'In memory only'}</li>
        <li>
          {hits > 0 ? (
            <a href={linkTo({ view: 'requests', query: { stub: id } })}>{counted(hits, 'hit')}</a>
          ) : (
            'No hits'
          )}
        </li>
        {priority !== undefined && <li>Priority {priority}</li>}
        {scenario && (
          <li>
            Scenario <a href={linkTo({ view: 'scenarios', item: scenario.name })}>{scenario.name}</a>
          </li>
        )}
        <li class="mono">{id}</li>
      </ul>
    </header>
  )
}

function DeleteButton({ stub, onRemoved }: { stub: StubRow; onRemoved(): void }): VNode {
  const { place, perform } = useSession()
  const [isAsking, setAsking] = useState(false)

  async function remove(): Promise<string> {
    await api.removeStub(stub.id)
    onRemoved()
    goTo({ view: 'stubs', query: { q: place.query?.q } }, { replace: true })
    return `Deleted ${titleOf(stub)}`
  }

  return (
    <>
      <button type="button" onClick={() => setAsking(true)}>
        <Icon name="trash" /> Delete
      </button>
      {isAsking && (
        <Dialog
          title="Delete this stub?"
          confirm={{ text: 'Delete', act: () => perform(remove) }}
          onClose={() => setAsking(false)}
        >
          <p>{consequenceFor(stub)}</p>
        </Dialog>
      )}
    </>
  )
}

function consequenceFor({ file, isPersistent }: StubRow): string {
  if (!file) return 'It is in no file, so it cannot be brought back.'
  return isPersistent
    ? `It is also taken out of ${file}.`
    : `It stays in ${file}, and comes back with a reset or a restart.`
}
