import type { VNode } from 'preact'

interface Props<T> {
  label: string
  options: [value: T, text: string, count?: number][]
  chosen: T
  onChoose(value: T): void
}

/** A row of buttons, of which one is pressed. */
export function Choice<T>({ label, options, chosen, onChoose }: Props<T>): VNode {
  return (
    <fieldset class="choice" aria-label={label}>
      {options.map(([value, text, count]) => (
        <button key={text} type="button" aria-pressed={value === chosen} onClick={() => onChoose(value)}>
          {text}
          {count !== undefined && <small>{count.toLocaleString('en')}</small>}
        </button>
      ))}
    </fieldset>
  )
}
