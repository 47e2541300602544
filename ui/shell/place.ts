import { useEffect, useState } from 'preact/hooks'

export const VIEWS = ['requests', 'stubs', 'scenarios', 'recording'] as const

export type ViewName = (typeof VIEWS)[number]

/** Where the user is. All of it is in the URL, as `#/view/item?query`, so that a link or a reload leads back there. */
export interface Place {
  view: ViewName
  item?: string
  query?: Record<string, string | undefined>
}

export function linkTo({ view, item, query = {} }: Place): string {
  const search = new URLSearchParams(Object.entries(query).filter((pair): pair is [string, string] => !!pair[1]))
  return `#/${view}${item === undefined ? '' : `/${encodeURIComponent(item)}`}${search.size > 0 ? `?${search}` : ''}`
}

/** With `replace`, Back skips the place that is left. */
export function goTo(place: Place, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', linkTo(place))
  dispatchEvent(new Event('hashchange'))
}

export function usePlace(): Place {
  const [hash, setHash] = useState(location.hash)
  useEffect(() => {
    const follow = (): void => setHash(location.hash)
    follow()
    addEventListener('hashchange', follow)
    return () => removeEventListener('hashchange', follow)
  }, [])
  return parsePlace(hash)
}

function parsePlace(hash: string): Place {
  const [, name, item, search] = /^#\/(\w+)(?:\/([^?]*))?(?:\?(.*))?$/.exec(hash) ?? []
  return {
    view: VIEWS.find((view) => view === name) ?? 'requests',
    // Unlike `decodeURIComponent`, this does not throw for a link that has been cut short.
    item: item === undefined ? undefined : (new URLSearchParams(`item=${item}`).get('item') as string),
    query: Object.fromEntries(new URLSearchParams(search)),
  }
}
