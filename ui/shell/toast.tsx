import type { VNode } from 'preact'
import { useEffect } from 'preact/hooks'
import { Icon } from '../parts/icon.tsx'

const SHOWN_MILLIS = 5000

export interface Notice {
  text: string
  isError: boolean
}

/** The outcome of the last action. An error stays until it is closed, or the next action is done. */
export function Toast({ notice, onClose }: { notice: Notice | undefined; onClose(): void }): VNode {
  useEffect(() => {
    const timer = notice && !notice.isError ? setTimeout(onClose, SHOWN_MILLIS) : undefined
    return () => clearTimeout(timer)
  }, [notice])
  return (
    <div class="toast-area" role="status">
      {notice && (
        <div class={notice.isError ? 'toast error' : 'toast'}>
          <Icon name={notice.isError ? 'alert' : 'check'} />
          <span>{notice.text}</span>
          <button type="button" class="quiet square" aria-label="Close" onClick={onClose}>
            <Icon name="cross" />
          </button>
        </div>
      )}
    </div>
  )
}
