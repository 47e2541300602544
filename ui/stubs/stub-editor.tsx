import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { Icon } from '../parts/icon.tsx'
import { api } from '../server/api.ts'
import type { Remark, StubCheck, StubRow } from '../server/views.ts'
import { useSession } from '../shell/session.ts'
import { CodeField, insertText, moveCaretTo } from './code-field.tsx'

interface Props {
  stub: StubRow | undefined
  text: string
  /** The last check, with the text that it was of. */
  check: (StubCheck & { text: string }) | undefined
  isEdited: boolean
  onEdit(text: string): void
  onRevert(): void
  onSave(toDisk: boolean): void
}

export function StubEditor({ stub, text, check, isEdited, onEdit, onRevert, onSave }: Props): VNode {
  const { place, space, perform } = useSession()
  const field = useRef<HTMLTextAreaElement>(null)
  const current = check?.text === text ? check : undefined
  const isLocked = stub?.isInherited ?? false
  const isSound = !isLocked && current?.isAccepted !== false
  const canSave = isSound && (isEdited || !stub)
  const isOnDisk = stub?.isPersistent && stub.file !== undefined

  // Not for a stub that was chosen from the list, where the arrow keys are to go on working.
  useLayoutEffect(() => {
    if (place.item === 'new' && field.current) moveCaretTo(field.current, { line: 1, column: 1 })
  }, [])

  function saveOnShortcut(event: KeyboardEvent): void {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return
    event.preventDefault()
    if (canSave) onSave(false)
  }

  async function format(): Promise<void> {
    const { formatted } = current ?? (await api.checkStub(text))
    if (!formatted || field.current?.value !== text) return
    field.current.select()
    insertText(field.current, formatted)
    moveCaretTo(field.current, { line: 1, column: 1 })
  }

  return (
    <section class="card editor" aria-label="Mapping" onKeyDown={saveOnShortcut}>
      <div class="card-head">
        <h3>Mapping</h3>
        {isLocked ? (
          <span class="muted">It belongs to the root. Duplicate it to answer otherwise here.</span>
        ) : (
          <div class="actions">
            <button
              type="button"
              class="quiet"
              disabled={!check?.formatted || check.formatted === text}
              onClick={() => perform(format)}
            >
              Format
            </button>
            <button type="button" class="quiet" disabled={!isEdited} onClick={onRevert}>
              Revert
            </button>
            {space.canSaveToDisk && !isOnDisk && (
              <button type="button" disabled={!isSound} onClick={() => onSave(true)}>
                Save to disk
              </button>
            )}
            <button type="button" class="primary" title="Ctrl+S" disabled={!canSave} onClick={() => onSave(false)}>
              Save
            </button>
          </div>
        )}
      </div>
      <CodeField field={field} text={text} remarks={check?.remarks ?? []} isLocked={isLocked} onEdit={onEdit} />
      <div class="remarks" aria-live="polite">
        {check?.remarks.length === 0 && (
          <p class="remark sound">
            <Icon name="check" /> No problems{isEdited && '; not saved yet'}
          </p>
        )}
        {check?.remarks.map((remark, at) => (
          <RemarkLine key={at} remark={remark} onFollow={() => field.current && moveCaretTo(field.current, remark)} />
        ))}
      </div>
    </section>
  )
}

function RemarkLine({ remark, onFollow }: { remark: Remark; onFollow(): void }): VNode {
  const { severity, line, column, message } = remark
  return (
    <button type="button" class={`remark ${severity}`} onClick={onFollow}>
      <span role="img" aria-label={severity}>
        <Icon name="alert" />
      </span>
      <span class="mono">
        {line}:{column}
      </span>
      <span>{message}</span>
    </button>
  )
}
