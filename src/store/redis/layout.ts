import { ROOT } from '../store.ts'

/**
 * The version of what is stored, which docs/scaling.md describes. Any change to a key or a value needs a new number,
 * and code that still opens the older ones. The keys that only coordinate running nodes are no part of it.
 */
export const FORMAT = 1

/** The names of one store's keys. The scripts add the parts of a space to `space(name)` themselves. */
export class Layout {
  readonly meta: string
  readonly namespaces: string
  readonly namespaceUses: string
  /** Channels belong to the whole of a Redis, so this one names its database. */
  readonly channel: string

  constructor(
    readonly prefix: string,
    database: number,
  ) {
    this.meta = `${prefix}:meta`
    this.namespaces = `${prefix}:namespaces`
    this.namespaceUses = `${prefix}:namespace-uses`
    this.channel = `${prefix}:news:${database}`
  }

  space(name: string, part = ''): string {
    return name === ROOT ? `${this.prefix}:root:${part}` : `${this.prefix}:ns:${name}:${part}`
  }
}
