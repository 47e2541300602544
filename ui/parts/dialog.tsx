import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'

interface Props {
  title: string
  children: ComponentChildren
  /** What the user is asked to agree to. Without it, the dialog only informs. */
  confirm?: { text: string; act(): void }
  onClose(): void
}

export function Dialog({ title, children, confirm, onClose }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => dialog.current?.showModal(), [])
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <h2>{title}</h2>
      {children}
      <form method="dialog" class="actions">
        <button type="submit">{confirm ? 'Cancel' : 'Close'}</button>
        {confirm && (
          <button type="submit" class="primary danger" onClick={confirm.act}>
            {confirm.text}
          </button>
        )}
      </form>
    </dialog>
  )
}
