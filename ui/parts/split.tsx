import type { ComponentChildren, VNode } from 'preact'
import { linkTo } from '../shell/place.ts'
import { useSession } from '../shell/session.ts'
import { Icon } from './icon.tsx'

/** A list beside the item that is open. A narrow window shows one of the two. */
export function Split({ list, children }: { list: VNode; children: ComponentChildren }): VNode {
  const { place } = useSession()
  return (
    <div class={`split ${place.view}${place.item === undefined ? '' : ' open'}`}>
      <section class="list-pane" aria-label="List">
        {list}
      </section>
      <section class="item-pane" aria-label="Details">
        <a class="back" href={linkTo({ ...place, item: undefined })}>
          <Icon name="back" /> Back to the list
        </a>
        {children}
      </section>
    </div>
  )
}
