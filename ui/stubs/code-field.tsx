import type { RefObject, VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { highlight, MAX_HIGHLIGHTED_LENGTH } from '../parts/highlight.tsx'
import type { Remark } from '../server/views.ts'

interface Props {
  field: RefObject<HTMLTextAreaElement | null>
  text: string
  remarks: Remark[]
  isLocked: boolean
  onEdit(text: string): void
}

/** A text box with see-through letters, over a coloured copy of its text. So typing, selecting and undoing are the browser's own. */
export function CodeField({ field, text, remarks, isLocked, onEdit }: Props): VNode {
  const isColoured = text.length <= MAX_HIGHLIGHTED_LENGTH
  const lines = useMemo(() => (isColoured ? text.split('\n').map((line) => highlight(line, 'json')) : []), [text])
  const severities = new Map(remarks.toReversed().map(({ line, severity }) => [line, severity]))
  return (
    <div class={isColoured ? 'code-field coloured' : 'code-field'}>
      <div class="sheet">
        <pre aria-hidden="true">
          {lines.map((line, at) => (
            <div key={at} class={`line ${severities.get(at + 1) ?? ''}`}>
              {line}
            </div>
          ))}
        </pre>
        <textarea
          ref={field}
          aria-label="Mapping as JSON"
          spellcheck={false}
          autocapitalize="off"
          readOnly={isLocked}
          value={text}
          onInput={({ currentTarget }) => onEdit(currentTarget.value)}
          onKeyDown={(event) => indentNewLine(event, event.currentTarget)}
        />
      </div>
    </div>
  )
}

/** Replaces the selection. `execCommand` is old, but nothing else puts a change into the browser's undo history. */
export function insertText(field: HTMLTextAreaElement, text: string): void {
  field.focus()
  document.execCommand('insertText', false, text)
}

export function moveCaretTo(field: HTMLTextAreaElement, { line, column }: Pick<Remark, 'line' | 'column'>): void {
  const offset = field.value.split('\n', line - 1).reduce((sum, { length }) => sum + length + 1, column - 1)
  field.focus()
  field.setSelectionRange(offset, offset)
  field.previousElementSibling?.children[line - 1]?.scrollIntoView({ block: 'nearest' })
}

function indentNewLine(event: KeyboardEvent, field: HTMLTextAreaElement): void {
  if (event.key !== 'Enter' || event.isComposing || event.ctrlKey || event.metaKey) return
  event.preventDefault()
  const before = field.value.slice(0, field.selectionStart)
  const line = before.slice(before.lastIndexOf('\n') + 1)
  insertText(field, `\n${/^ */.exec(line)?.[0]}${/[{[]$/.test(line) ? '  ' : ''}`)
}
