import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'
import { Choice } from '../parts/choice.tsx'
import { Icon } from '../parts/icon.tsx'
import { titleOf } from '../parts/wording.ts'
import type { ComparedPart, RequestDetail } from '../server/views.ts'
import { linkTo } from '../shell/place.ts'

const RANKS = ['Closest', '2nd', '3rd']

/** Why a request missed: what each of the closest stubs asks for, beside what the request had. */
export function ClosestStubs({ closest }: Pick<RequestDetail, 'closest'>): VNode {
  const [rank, setRank] = useState(0)
  const chosen = closest[rank] ?? closest[0]
  if (!chosen) return <p class="notice warning">No stub matched, and there is none to compare it with.</p>

  const { stub, comparison } = chosen
  const matchesNow = comparison.parts.every(({ matches }) => matches)
  return (
    <section class="card" aria-label="Closest stubs">
      <div class="card-head">
        <h3>{matchesNow ? 'It would now match' : 'No stub matched. Compared with'}</h3>
        <a href={linkTo({ view: 'stubs', item: stub.id })} title={stub.file}>
          {titleOf(stub)}
        </a>
        {closest.length > 1 && (
          <Choice
            label="Stub to compare with"
            options={closest.map((_, at) => [at, RANKS[at] as string])}
            chosen={rank}
            onChoose={setRank}
          />
        )}
      </div>
      <table class="diff">
        <thead>
          <tr>
            <td />
            <th scope="col">The stub expects</th>
            <th scope="col">The request had</th>
          </tr>
        </thead>
        {comparison.parts.map((part, at) => (
          <PartRows key={at} part={part} />
        ))}
      </table>
    </section>
  )
}

function PartRows({ part }: { part: ComparedPart }): VNode {
  const { label, expected, actual, matches, differences = [], hint } = part
  return (
    <tbody class={matches ? 'same' : 'differs'}>
      <tr>
        <th scope="row">
          <span role="img" aria-label={matches ? 'Matches:' : 'Differs:'}>
            <Icon name={matches ? 'check' : 'cross'} />
          </span>
          {label}
        </th>
        <Sides expected={expected} actual={actual} isMarked={!matches && differences.length === 0} />
      </tr>
      {differences.map((difference, at) => (
        <tr key={at} class="difference">
          <th scope="row">{difference.path}</th>
          <Sides expected={difference.expected} actual={difference.actual} isMarked />
        </tr>
      ))}
      {hint && (
        <tr>
          <td />
          <td class="hint" colSpan={2}>
            {hint}
          </td>
        </tr>
      )}
    </tbody>
  )
}

function Sides({ expected, actual, isMarked }: { expected?: string; actual?: string; isMarked: boolean }): VNode {
  const side = (text: string | undefined, other = ''): ComponentChildren =>
    text === undefined ? <i class="muted">nothing</i> : isMarked ? markUnlike(text, other) : text
  return (
    <>
      <td class="expected">
        <pre>{side(expected, actual)}</pre>
      </td>
      <td class="actual">
        <pre>{side(actual, expected)}</pre>
      </td>
    </>
  )
}

/** Marks the words between the start and the end that two texts share. */
function markUnlike(text: string, other: string): ComponentChildren {
  const [own = [], theirs = []] = [text, other].map((whole) => whole.match(/[\p{L}\p{N}]+|./gsu) ?? [])
  const shorter = Math.min(own.length, theirs.length)
  let [start, end] = [0, 0]
  while (start < shorter && own[start] === theirs[start]) start++
  while (start + end < shorter && own.at(-1 - end) === theirs.at(-1 - end)) end++
  const unlike = own.slice(start, own.length - end).join('')
  return [own.slice(0, start).join(''), unlike && <mark>{unlike}</mark>, own.slice(own.length - end).join('')]
}
