import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'

const ROW_HEIGHT = 54
const SPARE_ROWS = 8

interface Props<T> {
  label: string
  items: T[]
  selectedId: string | undefined
  /** @param byKey Whether the user is going through the list by keyboard. */
  onSelect(item: T, byKey: boolean): void
  renderRow(item: T): ComponentChildren
}

/** A list of any length, of which only the rows in view exist. Give it a new `key` to start at the top again. */
export function VirtualList<T extends { id: string }>({
  label,
  items,
  selectedId,
  onSelect,
  renderRow,
}: Props<T>): VNode {
  const box = useRef<HTMLDivElement>(null)
  const [topRow, setTopRow] = useState(0)
  const [rowsInView, setRowsInView] = useState(Math.ceil(innerHeight / ROW_HEIGHT))
  const selected = useMemo(() => items.findIndex(({ id }) => id === selectedId), [items, selectedId])
  const noteScroll = (): void => setTopRow(Math.floor((box.current?.scrollTop ?? 0) / ROW_HEIGHT))

  useLayoutEffect(() => {
    const element = box.current as HTMLElement
    const observer = new ResizeObserver(() => setRowsInView(Math.ceil(element.clientHeight / ROW_HEIGHT)))
    observer.observe(element)
    return () => observer.disconnect()
  }, [])

  // Rows that arrive above must not move those that the user has scrolled to.
  const earlierItems = useRef(items)
  useLayoutEffect(() => {
    const element = box.current as HTMLElement
    const anchor = element.scrollTop > 0 ? earlierItems.current[topRow] : undefined
    const moved = anchor ? items.findIndex(({ id }) => id === anchor.id) : -1
    earlierItems.current = items
    if (moved >= 0 && moved !== topRow) element.scrollTop = moved * ROW_HEIGHT + (element.scrollTop % ROW_HEIGHT)
    noteScroll()
  }, [items])

  useLayoutEffect(() => {
    if (selected < 0) return
    const element = box.current as HTMLElement
    const top = selected * ROW_HEIGHT
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + ROW_HEIGHT - element.clientHeight))
    noteScroll()
  }, [selectedId, selected < 0])

  function move(event: KeyboardEvent): void {
    const page = Math.max(1, rowsInView - 1)
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    }
    const step = steps[event.key]
    const item = step && items[Math.max(0, Math.min(selected + step, items.length - 1))]
    if (!item) return
    event.preventDefault()
    onSelect(item, true)
  }

  const first = Math.max(0, topRow - SPARE_ROWS)
  return (
    <div
      ref={box}
      class="virtual-list"
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={selected < 0 ? undefined : `row-${selected}`}
      onScroll={noteScroll}
      onKeyDown={move}
    >
      <div style={{ height: `${items.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>
        {items.slice(first, topRow + rowsInView + SPARE_ROWS).map((item, at) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list has the focus and takes the keys
          <div
            key={item.id}
            id={`row-${first + at}`}
            class="row"
            style={{ height: `${ROW_HEIGHT}px` }}
            role="option"
            aria-selected={first + at === selected}
            aria-posinset={first + at + 1}
            aria-setsize={items.length}
            onClick={() => onSelect(item, false)}
          >
            {renderRow(item)}
          </div>
        ))}
      </div>
    </div>
  )
}
