import type { VNode } from 'preact'
import { useRef } from 'preact/hooks'
import { EmptyState } from '../parts/empty-state.tsx'
import { useStored } from '../parts/use-stored.ts'
import { NAMESPACE } from '../server/address.ts'
import { api } from '../server/api.ts'
import { useLoaded } from '../server/use-loaded.ts'
import type { StubRow, StubSource, TestRequest } from '../server/views.ts'
import { goTo, type Place } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { StubEditor } from './stub-editor.tsx'
import { StubHeading } from './stub-heading.tsx'
import { TestPanel } from './test-panel.tsx'

const CHECK_AFTER_MILLIS = 150

const BLANK: StubSource = {
  text: `${JSON.stringify(
    {
      request: { method: 'GET', urlPath: '/hello' },
      response: { status: 200, headers: { 'Content-Type': 'application/json' }, jsonBody: { hello: 'world' } },
    },
    null,
    2,
  )}\n`,
  sample: { method: 'GET', url: '/hello', headers: '', body: '', isBase64: false },
}

/** Text that has not been saved, and the text that it was made from. */
interface Edit {
  text: string
  basis: string
}

/**
 * A stub being edited or written. Its unsaved text lasts as long as the browser's tab.
 * @param subject Tells this stub or draft from any other.
 */
export function StubPane({ subject, hits }: { subject: string; hits: number }): VNode | null {
  const { place, stubs, perform, refresh } = useSession()
  const stub = stubs.find(({ id }) => id === place.item)
  const [edit, setEdit] = useStored<Edit>('sessionStorage', `edit:${NAMESPACE}:${subject}`)
  const isSaving = useRef(false)
  const { value: source, error, set: setSource } = useLoaded(() => loadSource(place), [stub])
  const text = edit?.text ?? source?.text
  const latestText = useRef(text)
  latestText.current = text
  const { value: check } = useLoaded(
    async () => (text === undefined ? undefined : { ...(await api.checkStub(text)), text }),
    [text],
    edit ? CHECK_AFTER_MILLIS : 0,
  )
  if (text === undefined) return error ? <EmptyState icon="alert" title={error} /> : null

  async function save(toDisk: boolean): Promise<string | undefined> {
    if (isSaving.current || text === undefined) return undefined
    isSaving.current = true
    try {
      const saved = await api.saveStub({ text, id: stub?.id, toDisk })
      await (stub ? showSaved() : openAdded(saved))
      return savedText(saved)
    } finally {
      isSaving.current = false
    }
  }

  async function showSaved(): Promise<void> {
    const fresh = await loadSource(place)
    const typed = latestText.current
    setSource(fresh)
    // What was typed while the save was under way is still to be saved.
    setEdit(typed === undefined || typed === text ? undefined : { text: typed, basis: fresh.text })
  }

  async function openAdded({ id }: StubRow): Promise<void> {
    await refresh()
    setEdit(undefined)
    goTo({ view: 'stubs', item: id, query: { try: place.query?.from } }, { replace: true })
  }

  const isNew = place.item === 'new'
  const hasMovedOn = edit && stub && source && source.text !== edit.basis && source.text !== edit.text
  return (
    <>
      <StubHeading stub={stub} hits={hits} onRemoved={() => setEdit(undefined)} />
      <div class="pane-body">
        {hasMovedOn && <p class="notice warning">This stub has changed on the server. Saving replaces that change.</p>}
        {!stub && !isNew && (
          <p class="notice warning">This stub has been deleted. Saving adds your text as a new one.</p>
        )}
        <div class="columns editing">
          <StubEditor
            stub={stub}
            text={text}
            check={check}
            isEdited={edit !== undefined}
            onEdit={(next) =>
              setEdit(next === source?.text ? undefined : { text: next, basis: edit?.basis ?? source?.text ?? '' })
            }
            onRevert={() => setEdit(undefined)}
            onSave={(toDisk) => perform(() => save(toDisk))}
          />
          <TestPanel
            sample={sampleFor(place, source, check?.sample)}
            stubId={stub?.id}
            isUnsaved={!stub || edit !== undefined}
          />
        </div>
      </div>
    </>
  )
}

/** `from` is the request that a new stub is made from, and `try` the same request once that stub has been saved. */
async function loadSource({ item = '', query: { from, copy, try: tried } = {} }: Place): Promise<StubSource> {
  if (item === 'new') return from ? api.draftStub({ id: from }) : copy ? api.stub(copy) : BLANK
  const [source, draft] = await Promise.all([
    api.stub(item),
    tried ? api.draftStub({ id: tried }).catch(() => {}) : undefined,
  ])
  return { ...source, sample: draft?.sample ?? source.sample }
}

/** A real request is a better test than one that is worked out from the pattern. */
function sampleFor({ query }: Place, source: StubSource | undefined, ofText: TestRequest | undefined): TestRequest {
  return (query?.from || query?.try ? undefined : ofText) ?? source?.sample ?? BLANK.sample
}

function savedText({ isPersistent, file }: StubRow): string {
  if (!file) return 'Saved in memory'
  return isPersistent ? `Saved to ${file}` : `Saved in memory; ${file} is unchanged`
}
