import type { FunctionComponent, VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import './shell.css'
import { EmptyState } from '../parts/empty-state.tsx'
import { RecordingView } from '../recording/recording-view.tsx'
import { RequestsView } from '../requests/requests-view.tsx'
import { ScenariosView } from '../scenarios/scenarios-view.tsx'
import { NAMESPACE, ROOT_URL } from '../server/address.ts'
import { Feed, NOTHING_SEEN } from '../server/feed.ts'
import { StubsView } from '../stubs/stubs-view.tsx'
import { usePlace, type ViewName } from './place.ts'
import { type Session, SessionContext } from './session.ts'
import { type Notice, Toast } from './toast.tsx'
import { TITLES, TopBar } from './top-bar.tsx'

const COMPONENTS: Record<ViewName, FunctionComponent> = {
  requests: RequestsView,
  stubs: StubsView,
  scenarios: ScenariosView,
  recording: RecordingView,
}

export function App(): VNode {
  const place = usePlace()
  const [live, setLive] = useState(NOTHING_SEEN)
  const [{ refresh }] = useState(() => new Feed(setLive))
  const [notice, setNotice] = useState<Notice>()
  const { overview, requests, stubs, outage } = live

  useEffect(() => void refresh(), [refresh])
  useEffect(() => {
    document.title = [TITLES[place.view], NAMESPACE, 'Stubwire'].filter(Boolean).join(' · ')
  }, [place.view])

  async function perform(work: () => Promise<unknown>): Promise<void> {
    const outcome = await work().then(
      (text) => (typeof text === 'string' ? { text, isError: false } : undefined),
      (error: Error) => ({ text: error.message, isError: true }),
    )
    setNotice(outcome)
    await refresh()
  }

  const session: Session | undefined = overview?.space && {
    ...{ place, requests, stubs, refresh, perform },
    space: overview.space,
  }
  const View = COMPONENTS[place.view]
  return (
    <SessionContext.Provider value={session}>
      <TopBar view={place.view} live={live} />
      {outage && (
        <p class="notice error outage" role="alert">
          {outage}. Trying again…
        </p>
      )}
      <main>{session ? <View /> : overview && <NamespaceGone />}</main>
      <Toast notice={notice} onClose={() => setNotice(undefined)} />
    </SessionContext.Provider>
  )
}

function NamespaceGone(): VNode {
  return (
    <EmptyState icon="layers" title={`The namespace ${NAMESPACE} is gone`}>
      <p>It was deleted, or left idle. It will show here again as soon as something uses it.</p>
      <a class="button primary" href={`${ROOT_URL}/__admin/ui`}>
        Go to the root
      </a>
    </EmptyState>
  )
}
