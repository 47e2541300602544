import type { VNode } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { goTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { Icon } from './icon.tsx'

/** The search of a list. It keeps its words in the URL as `q`. `/` leads into it, and the down arrow on to the list. */
export function SearchBox({ label }: { label: string }): VNode {
  const { place } = useSession()
  const field = useRef<HTMLInputElement>(null)

  useEffect(() => {
    function focusOnSlash(event: KeyboardEvent): void {
      if (event.key !== '/' || (event.target as Element).closest('input, textarea, select, dialog')) return
      event.preventDefault()
      field.current?.select()
    }
    addEventListener('keydown', focusOnSlash)
    return () => removeEventListener('keydown', focusOnSlash)
  }, [])

  function leaveForList(event: KeyboardEvent): void {
    if (event.key !== 'ArrowDown') return
    event.preventDefault()
    document.querySelector<HTMLElement>('[role=listbox]')?.focus()
  }

  return (
    <div class="search">
      <Icon name="search" />
      <input
        ref={field}
        type="search"
        aria-label={label}
        placeholder={label}
        spellcheck={false}
        value={place.query?.q ?? ''}
        onInput={({ currentTarget }) =>
          goTo({ ...place, query: { ...place.query, q: currentTarget.value } }, { replace: true })
        }
        onKeyDown={leaveForList}
      />
      <kbd>/</kbd>
    </div>
  )
}

/** The items that have every word of the search somewhere in their fields, in any case. */
export function search<T>(items: T[], words: string | undefined, fieldsOf: (item: T) => unknown[]): T[] {
  const wanted = words?.toLowerCase().match(/\S+/g)
  if (!wanted) return items
  return items.filter((item) => {
    const text = fieldsOf(item).join(' ').toLowerCase()
    return wanted.every((word) => text.includes(word))
  })
}
