import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import './stubs.css'
import { Method, Status } from '../parts/badges.tsx'
import { EmptyState } from '../parts/empty-state.tsx'
import { Icon } from '../parts/icon.tsx'
import { SearchBox, search } from '../parts/search.tsx'
import { Split } from '../parts/split.tsx'
import { VirtualList } from '../parts/virtual-list.tsx'
import { counted } from '../parts/wording.ts'
import type { StubRow } from '../server/views.ts'
import { goTo, linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { StubPane } from './stub-pane.tsx'

export function StubsView(): VNode {
  const { place, stubs, requests } = useSession()
  const { item, query: { from, copy } = {} } = place
  const hits = useMemo(() => {
    const counts = new Map<string | undefined, number>()
    for (const { stubId } of requests) counts.set(stubId, (counts.get(stubId) ?? 0) + 1)
    return counts
  }, [requests])

  if (stubs.length === 0 && !item) {
    return (
      <EmptyState icon="braces" title="No stubs yet">
        <p>
          Write one here, make one from a <a href={linkTo({ view: 'requests' })}>request</a>, or{' '}
          <a href={linkTo({ view: 'recording' })}>record</a> a real service.
        </p>
        <NewButton />
      </EmptyState>
    )
  }
  const subject = [item, from, copy].join()
  return (
    <Split list={<StubList hits={hits} />}>
      {item ? (
        <StubPane key={subject} subject={subject} hits={hits.get(item) ?? 0} />
      ) : (
        <EmptyState icon="braces" title="Choose a stub">
          <p>They are listed in the order in which they are tried: by priority, then newest first.</p>
        </EmptyState>
      )}
    </Split>
  )
}

function NewButton(): VNode {
  return (
    <a class="button primary" href={linkTo({ view: 'stubs', item: 'new' })}>
      <Icon name="plus" /> New stub
    </a>
  )
}

function StubList({ hits }: { hits: Map<string | undefined, number> }): VNode {
  const { place, stubs } = useSession()
  const q = place.query?.q
  const shown = useMemo(() => {
    const withId = stubs.filter(({ id }) => id === q?.trim())
    return withId.length > 0 ? withId : search(stubs, q, searchedFields)
  }, [stubs, q])
  return (
    <>
      <div class="list-tools">
        <SearchBox label="Search stubs" />
        <NewButton />
      </div>
      {shown.length === 0 && stubs.length > 0 && (
        <EmptyState icon="search" title="No such stubs">
          <p>The search looks at the method, URL, status, name, file and scenario, or takes a whole id.</p>
        </EmptyState>
      )}
      <VirtualList
        key={q}
        label="Stubs"
        items={shown}
        selectedId={place.item}
        onSelect={({ id }, replace) => goTo({ view: 'stubs', item: id, query: { q } }, { replace })}
        renderRow={(stub) => <Row stub={stub} hits={hits.get(stub.id) ?? 0} />}
      />
    </>
  )
}

function searchedFields({ method, url, reply, name, file, scenario }: StubRow): unknown[] {
  return [method, url, reply, name, file, scenario?.name]
}

function Row({ stub, hits }: { stub: StubRow; hits: number }): VNode {
  const { method, url, reply, name, file, isInherited, severity } = stub
  const source = isInherited ? 'from the root' : (file?.replace(/^mappings\//, '') ?? 'in memory')
  return (
    <>
      <Method name={method} />
      <span class="row-title mono">{url}</span>
      <Status code={reply} />
      <span class="row-note">
        {severity && (
          <span class={`flag ${severity}`} role="img" aria-label={severity}>
            <Icon name="alert" />
          </span>
        )}
        {name === undefined ? source : `${name} · ${source}`}
      </span>
      <span class={hits > 0 ? 'row-aside hit' : 'row-aside'}>{counted(hits, 'hit')}</span>
    </>
  )
}
