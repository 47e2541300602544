import type { ComponentChildren, VNode } from 'preact'
import { Icon, type IconName } from './icon.tsx'

interface Props {
  icon: IconName
  title: string
  children?: ComponentChildren
}

/** Stands where there is nothing to show, and says what to do about that. */
export function EmptyState({ icon, title, children }: Props): VNode {
  return (
    <div class="empty-state">
      <Icon name={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  )
}
