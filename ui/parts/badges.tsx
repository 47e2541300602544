import type { VNode } from 'preact'

export function Method({ name }: { name: string }): VNode {
  return (
    <span class="method" data-method={name} title={name}>
      {name}
    </span>
  )
}

/** A status code, or the word that stands for a reply which has none. */
export function Status({ code, failure }: { code: number | string; failure?: string }): VNode {
  return (
    <span class="status" data-class={failure || code === 'fault' ? '5' : String(code)[0]} title={failure}>
      {failure ?? code}
    </span>
  )
}
