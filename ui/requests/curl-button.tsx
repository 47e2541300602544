import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { Dialog } from '../parts/dialog.tsx'
import { Icon } from '../parts/icon.tsx'
import { api, type RequestKey } from '../server/api.ts'
import { useSession } from '../shell/session.ts'

export function CurlButton({ request }: { request: RequestKey }): VNode {
  const { perform } = useSession()
  const [uncopied, setUncopied] = useState<string>()

  async function copy(): Promise<string | undefined> {
    const { command } = await api.curl(request)
    try {
      await navigator.clipboard.writeText(command)
      return 'Copied the curl command'
    } catch {
      // Browsers keep the clipboard from a page that comes over plain HTTP from another machine.
      setUncopied(command)
      return undefined
    }
  }

  return (
    <>
      <button type="button" onClick={() => perform(copy)}>
        <Icon name="copy" /> Copy as curl
      </button>
      {uncopied && (
        <Dialog title="Copy this command" onClose={() => setUncopied(undefined)}>
          <textarea
            class="mono"
            aria-label="curl command"
            rows={10}
            readOnly
            value={uncopied}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
        </Dialog>
      )}
    </>
  )
}
