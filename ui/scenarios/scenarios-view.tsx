import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import './scenarios.css'
import { EmptyState } from '../parts/empty-state.tsx'
import { Icon } from '../parts/icon.tsx'
import { SearchBox, search } from '../parts/search.tsx'
import { Split } from '../parts/split.tsx'
import { VirtualList } from '../parts/virtual-list.tsx'
import { counted } from '../parts/wording.ts'
import { api } from '../server/api.ts'
import { useLoaded } from '../server/use-loaded.ts'
import { goTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { type Machine, machinesOf, STARTED } from './machine.ts'
import { StateDiagram } from './state-diagram.tsx'

/** Beyond this a drawing says nothing, and the states are only listed. */
const MAX_DRAWN_TRANSITIONS = 200

const EXAMPLE = `"scenarioName": "Checkout",
"requiredScenarioState": "Started",
"newScenarioState": "Paid"`

export function ScenariosView(): VNode {
  const { place, space, stubs, perform } = useSession()
  const machines = useMemo(() => machinesOf(stubs), [stubs])
  const shown = useMemo(
    () => search(machines, place.query?.q, ({ id, states }) => [id, ...states]),
    [machines, place.query?.q],
  )
  // `space` is new with each look at the server.
  const { value: states } = useLoaded(async () => new Map(await api.scenarioStates()), [space])
  if (machines.length === 0) {
    return (
      <EmptyState icon="flow" title="No scenarios yet">
        <p>A scenario lets the same request get different replies over time. Add these fields to a stub:</p>
        <pre class="body">{EXAMPLE}</pre>
      </EmptyState>
    )
  }

  const machine = place.item === undefined ? machines[0] : machines.find(({ id }) => id === place.item)
  const list = (
    <>
      <div class="list-tools">
        <SearchBox label="Search" />
        <button
          type="button"
          onClick={() => perform(() => api.resetScenarios().then(() => 'All scenarios are at their start'))}
        >
          <Icon name="reset" /> Reset all
        </button>
      </div>
      {shown.length === 0 && <EmptyState icon="search" title="No such scenarios" />}
      <VirtualList
        key={place.query?.q}
        label="Scenarios"
        items={shown}
        selectedId={machine?.id}
        onSelect={({ id }, replace) => goTo({ ...place, item: id }, { replace })}
        renderRow={(each) => (
          <>
            <span class="row-title">{each.id}</span>
            <span class="row-note">{states?.get(each.id)}</span>
            <span class="row-aside">{counted(namedStates(each).length, 'state')}</span>
          </>
        )}
      />
    </>
  )
  return (
    <Split list={list}>
      {machine ? (
        <ScenarioPane key={machine.id} machine={machine} current={states?.get(machine.id)} />
      ) : (
        <EmptyState icon="alert" title={`There is no scenario named ${place.item}`} />
      )}
    </Split>
  )
}

function ScenarioPane({ machine, current }: { machine: Machine; current: string | undefined }): VNode {
  const { perform } = useSession()
  // The server takes `Started` by name only if a stub names it.
  const choose = (state: string): Promise<void> =>
    perform(() => api.setScenario(machine.id, state === STARTED ? undefined : state))
  return (
    <>
      <header class="pane-head">
        <h2>
          <span>{machine.id}</span>
        </h2>
        <div class="actions">
          <button type="button" disabled={current === STARTED} onClick={() => choose(STARTED)}>
            <Icon name="reset" /> Reset
          </button>
        </div>
        <ul class="facts">
          <li aria-live="polite">
            Now in <strong>{current}</strong>
          </li>
          <li>Click a state to set it, or a request to open its stub</li>
        </ul>
      </header>
      <div class="canvas">
        {machine.transitions.length <= MAX_DRAWN_TRANSITIONS ? (
          <StateDiagram machine={machine} current={current} onChoose={choose} />
        ) : (
          <label class="field">
            This scenario is too large to draw. Its state:
            <select value={current} onChange={({ currentTarget }) => choose(currentTarget.value)}>
              {namedStates(machine).map((state) => (
                <option key={state} value={state}>
                  {state}
                </option>
              ))}
            </select>
          </label>
        )}
      </div>
    </>
  )
}

function namedStates({ states }: Machine): string[] {
  return states.filter((state) => state !== undefined)
}
