import type { VNode } from 'preact'

const ring = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`

/** Strokes on a grid of 16 by 16. */
const PATHS = {
  alert: 'M8 2.2 14.4 13.5H1.6zM8 6.6v3M8 11.5v.1',
  arrows: 'M2.5 5h11M10.5 2l3 3-3 3M13.5 11h-11M5.5 8l-3 3 3 3',
  back: 'M10 3 5 8l5 5',
  braces: 'M6 2.5c-3.5 0-.5 5.5-4 5.5 3.5 0 .5 5.5 4 5.5M10 2.5c3.5 0 .5 5.5 4 5.5-3.5 0-.5 5.5-4 5.5',
  check: 'm3 8.5 3.2 3.2L13 4.5',
  screen: 'M2 3h12v8H2zM8 11v2.5M5 13.5h6',
  copy: 'M5.5 5.5h8v8h-8zM10.5 3V2.5h-8v8H3',
  cross: 'm4 4 8 8M12 4l-8 8',
  file: 'M3.5 2h6l3 3v9h-9zM9 2v3.5h3.5',
  flow: `${ring(4, 4, 2)}${ring(12, 12, 2)}M6 4h3.5A2.5 2.5 0 0 1 12 6.5V10M4 6v3.5A2.5 2.5 0 0 0 6.5 12H7`,
  layers: 'm8 2 6 3.5L8 9 2 5.5zM2 10l6 3.5 6-3.5',
  moon: 'M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a5 5 0 0 0 7 7',
  play: 'M4.5 2.8v10.4L13 8z',
  plus: 'M8 3v10M3 8h10',
  record: ring(8, 8, 6) + ring(8, 8, 2) + ring(8, 8, 0.7),
  reset: 'M2.5 8a5.5 5.5 0 1 0 1.8-4.1L2.5 5.5M2.5 2.5v3h3',
  search: `${ring(7, 7, 4.5)}M10.5 10.5 14 14`,
  stop: 'M4 4h8v8H4z',
  sun: `${ring(8, 8, 2.7)}M8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7`,
  trash: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9',
}

export type IconName = keyof typeof PATHS

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  )
}
