import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import './requests.css'
import { Method, Status } from '../parts/badges.tsx'
import { Choice } from '../parts/choice.tsx'
import { Dialog } from '../parts/dialog.tsx'
import { EmptyState } from '../parts/empty-state.tsx'
import { Icon } from '../parts/icon.tsx'
import { SearchBox, search } from '../parts/search.tsx'
import { Split } from '../parts/split.tsx'
import { VirtualList } from '../parts/virtual-list.tsx'
import { counted, timeText, titleOf } from '../parts/wording.ts'
import { BASE_URL } from '../server/address.ts'
import { api } from '../server/api.ts'
import type { RequestRow, StubRow } from '../server/views.ts'
import { goTo, linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { RequestPane } from './request-pane.tsx'

export function RequestsView(): VNode {
  const { place, space, requests } = useSession()
  if (!space.journal) {
    return (
      <EmptyState icon="arrows" title="The journal is off">
        <p>
          Start the server without <code>--no-request-journal</code> to see its requests here.
        </p>
      </EmptyState>
    )
  }
  if (requests.length === 0) {
    return (
      <EmptyState icon="arrows" title="Waiting for requests">
        <p>Point your application at this server. Its requests show here as they arrive.</p>
        <pre class="body">curl {BASE_URL}/hello</pre>
      </EmptyState>
    )
  }
  return (
    <Split list={<RequestList />}>
      {place.item ? (
        <RequestPane key={place.item} id={place.item} />
      ) : (
        <EmptyState icon="arrows" title="Choose a request">
          <p>See what was sent and answered, or why no stub matched.</p>
        </EmptyState>
      )}
    </Split>
  )
}

function RequestList(): VNode {
  const { place, requests, stubs } = useSession()
  const { q, show, stub } = place.query ?? {}
  const stubsById = useMemo(() => new Map(stubs.map((stub) => [stub.id, stub])), [stubs])
  const { all, matched, unmatched } = useMemo(() => {
    const found = search(stub ? requests.filter(({ stubId }) => stubId === stub) : requests, q, searchedFields)
    return { all: found, matched: found.filter((row) => row.stubId), unmatched: found.filter((row) => !row.stubId) }
  }, [requests, q, stub])
  const shown = show === 'matched' ? matched : show === 'unmatched' ? unmatched : all

  return (
    <>
      <div class="list-tools">
        <SearchBox label="Search requests" />
        <ClearButton />
        <Choice<string | undefined>
          label="Show"
          options={[
            [undefined, 'All', all.length],
            ['matched', 'Matched', matched.length],
            ['unmatched', 'Unmatched', unmatched.length],
          ]}
          chosen={show}
          onChoose={(chosen) => goTo({ ...place, query: { q, stub, show: chosen } }, { replace: true })}
        />
        {stub && <StubFilter stub={stubsById.get(stub)} />}
      </div>
      {shown.length === 0 && (
        <EmptyState icon="search" title="No such requests">
          <p>The search looks at the method, URL, status, operation and stub.</p>
        </EmptyState>
      )}
      <VirtualList
        key={[q, show, stub].join()}
        label="Requests"
        items={shown}
        selectedId={place.item}
        onSelect={({ id }, replace) => goTo({ ...place, item: id }, { replace })}
        renderRow={(row) => <Row row={row} stub={stubsById.get(row.stubId ?? '')} />}
      />
    </>
  )
}

function searchedFields({ method, url, status, failure, protocol, operation, stubName }: RequestRow): unknown[] {
  return [method, url, status, failure, protocol, operation, stubName]
}

function Row({ row, stub }: { row: RequestRow; stub: StubRow | undefined }): VNode {
  const { method, protocol, url, operation, status, failure, stubId, stubName, receivedAt } = row
  return (
    <>
      <Method name={protocol ?? method} />
      <span class="row-title mono">{operation ?? url}</span>
      <Status code={status} failure={failure} />
      {stubId ? (
        <span class="row-note">{stubName ?? (stub ? titleOf(stub) : 'A stub that is gone')}</span>
      ) : (
        <span class="row-note miss">No stub matched</span>
      )}
      <span class="row-aside">{timeText(receivedAt)}</span>
    </>
  )
}

function StubFilter({ stub }: { stub: StubRow | undefined }): VNode {
  const { place } = useSession()
  return (
    <p class="notice">
      <span>Only those served by {stub ? titleOf(stub) : 'a stub that is gone'}</span>
      <a href={linkTo({ ...place, query: { ...place.query, stub: undefined } })}>Show all</a>
    </p>
  )
}

function ClearButton(): VNode {
  const { requests, perform } = useSession()
  const [isAsking, setAsking] = useState(false)
  const clear = (): Promise<void> => perform(() => api.clearJournal().then(() => goTo({ view: 'requests' })))
  return (
    <>
      <button type="button" onClick={() => setAsking(true)}>
        <Icon name="trash" /> Clear
      </button>
      {isAsking && (
        <Dialog title="Clear the journal?" confirm={{ text: 'Clear', act: clear }} onClose={() => setAsking(false)}>
          <p>Verifications will no longer count its {counted(requests.length, 'request')}.</p>
        </Dialog>
      )}
    </>
  )
}
