import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { LOGO } from '../logo.ts'
import { Icon, type IconName } from '../parts/icon.tsx'
import { baseUrlOf, NAMESPACE } from '../server/address.ts'
import type { Live } from '../server/feed.ts'
import { DelayControl } from './delay-control.tsx'
import { linkTo, VIEWS, type ViewName } from './place.ts'
import { ThemeButton } from './theme-button.tsx'

export const TITLES: Record<ViewName, string> = {
  requests: 'Requests',
  stubs: 'Stubs',
  scenarios: 'Scenarios',
  recording: 'Recording',
}

const ICONS: Record<ViewName, IconName> = {
  requests: 'arrows',
  stubs: 'braces',
  scenarios: 'flow',
  recording: 'record',
}

export function TopBar({ view, live: { overview, requests, stubs } }: { view: ViewName; live: Live }): VNode {
  const scenarios = useMemo(() => new Set(stubs.flatMap(({ scenario }) => scenario?.name ?? [])).size, [stubs])
  const counts = { requests: requests.length, stubs: stubs.length, scenarios, recording: 0 }
  return (
    <header class="top-bar">
      <span class="brand" title={overview && `Stubwire ${overview.version}`}>
        <img src={LOGO} alt="" width="24" height="24" />
        Stubwire
      </span>
      <nav aria-label="Views">
        {VIEWS.map((name) => (
          <a key={name} href={linkTo({ view: name })} aria-current={name === view ? 'page' : undefined}>
            <Icon name={ICONS[name]} />
            {TITLES[name]}
            {counts[name] > 0 && <span class="count">{counts[name].toLocaleString('en')}</span>}
            {name === 'recording' && overview?.space?.isRecording && <span class="count on-air">on</span>}
          </a>
        ))}
      </nav>
      <div class="settings">
        {overview && <NamespaceSwitcher view={view} namespaces={overview.namespaces} />}
        {overview?.space && <DelayControl />}
        <ThemeButton />
      </div>
    </header>
  )
}

function NamespaceSwitcher({ view, namespaces }: { view: ViewName; namespaces: string[] }): VNode {
  const names = new Set(['', ...namespaces, NAMESPACE])
  return (
    <label class="setting">
      <span>Namespace</span>
      <select
        value={NAMESPACE}
        onChange={({ currentTarget }) =>
          location.assign(`${baseUrlOf(currentTarget.value)}/__admin/ui${linkTo({ view })}`)
        }
      >
        {[...names].map((name) => (
          <option key={name} value={name}>
            {name || '(root)'}
          </option>
        ))}
      </select>
    </label>
  )
}
