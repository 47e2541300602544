import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { titleOf } from '../parts/wording.ts'
import { linkTo } from '../shell/place.ts'
import { STATE_HEIGHT } from './layers.ts'
import { type Box, LABEL_HEIGHT, layOut } from './layout.ts'
import type { Machine } from './machine.ts'

/** A diagram shrinks to fit, but not beyond this, where it scrolls instead. */
const SMALLEST_SCALE = 0.75

interface Props {
  machine: Machine
  current: string | undefined
  onChoose(state: string): void
}

export function StateDiagram({ machine, current, onChoose }: Props): VNode {
  const { viewBox, states, arrows } = useMemo(() => layOut(machine), [machine])
  const { x, y, width, height } = viewBox
  const classOf = (from: string | undefined): string => (from === undefined || from === current ? 'open' : '')
  return (
    // biome-ignore lint/a11y/noSvgWithoutTitle: a title would show as a tooltip all over the diagram
    <svg
      class="diagram"
      viewBox={`${x} ${y} ${width} ${height}`}
      style={{ maxWidth: `${width}px`, minWidth: `${width * SMALLEST_SCALE}px` }}
    >
      <defs>
        {['head', 'head-open'].map((id) => (
          <marker
            key={id}
            id={id}
            viewBox="0 0 8 8"
            refX="7"
            refY="4"
            markerWidth="9"
            markerHeight="9"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0 0 8 4 0 8z" />
          </marker>
        ))}
      </defs>
      {arrows.map(({ transition, path }) => (
        <path key={path} class={`arrow ${classOf(transition.from)}`} d={path} />
      ))}
      {states.map(({ state, box }, at) =>
        state === undefined ? (
          <g key={at} class="state any">
            <Boxed box={box} height={STATE_HEIGHT} />
          </g>
        ) : (
          // biome-ignore lint/a11y/useSemanticElements: SVG has no button
          <g
            key={at}
            class="state"
            role="button"
            tabindex={0}
            aria-label={state}
            aria-pressed={state === current}
            onClick={() => onChoose(state)}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' && event.key !== ' ') return
              event.preventDefault()
              onChoose(state)
            }}
          >
            <title>{state}</title>
            <Boxed box={box} height={STATE_HEIGHT} />
          </g>
        ),
      )}
      {arrows.map(({ transition: { from, stubs }, path, label }) => (
        <a key={path} class={`label ${classOf(from)}`} href={linkTo({ view: 'stubs', item: stubs[0]?.id })}>
          <title>{stubs.map(titleOf).join('\n')}</title>
          <Boxed box={label} height={LABEL_HEIGHT} />
        </a>
      ))}
    </svg>
  )
}

function Boxed({ box: { text, x, y, width }, height }: { box: Box; height: number }): VNode {
  return (
    <>
      <rect x={x - width / 2} y={y - height / 2} width={width} height={height} rx={height / 4} />
      <text x={x} y={y}>
        {text}
      </text>
    </>
  )
}
