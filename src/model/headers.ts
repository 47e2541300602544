import { entriesOf, objectFrom } from '../dialects/json/value.ts'
import type { HeaderValues } from './mapping.ts'

/** HTTP headers: immutable, in order, with repeats and the case of names kept. Look-ups ignore case. */
export class HeaderList {
  /** @internal Names and values in turn, as in Node's `rawHeaders`. */
  readonly raw: readonly string[]

  /** @internal */
  constructor(raw: readonly string[] = []) {
    this.raw = raw
  }

  /** @internal */
  static from(headers: HeaderValues = {}): HeaderList {
    const raw: string[] = []
    for (const [name, values] of entriesOf(headers)) {
      if (Array.isArray(values)) for (const value of values) raw.push(name, value)
      else raw.push(name, values)
    }
    return new HeaderList(raw)
  }

  /** The first value of that name. */
  get(name: string): string | undefined {
    const at = this.#indexOf(name, 0)
    return at < 0 ? undefined : this.raw[at + 1]
  }

  /** Every value of that name. Commas do not split a value. */
  getAll(name: string): string[] {
    const values: string[] = []
    for (let at = this.#indexOf(name, 0); at >= 0; at = this.#indexOf(name, at + 2)) {
      values.push(this.raw[at + 1] as string)
    }
    return values
  }

  has(name: string): boolean {
    return this.#indexOf(name, 0) >= 0
  }

  /** A copy with one more header, beside any of the same name. */
  append(name: string, value: string): HeaderList {
    return new HeaderList([...this.raw, name, value])
  }

  /** A copy in which this is the only value of that name. */
  with(name: string, value: string): HeaderList {
    return this.without(name).append(name, value)
  }

  /** A copy with no header of these names. */
  without(...names: string[]): HeaderList {
    const unwanted = new Set(names.map((name) => name.toLowerCase()))
    const kept: string[] = []
    for (let at = 0; at < this.raw.length; at += 2) {
      const name = this.raw[at] as string
      if (!unwanted.has(name.toLowerCase())) kept.push(name, this.raw[at + 1] as string)
    }
    return new HeaderList(kept)
  }

  /** @internal A copy with the headers of `other` after its own. */
  concat(other: HeaderList): HeaderList {
    return new HeaderList([...this.raw, ...other.raw])
  }

  *[Symbol.iterator](): Iterator<[name: string, value: string]> {
    for (let at = 0; at < this.raw.length; at += 2) yield [this.raw[at] as string, this.raw[at + 1] as string]
  }

  /** The headers as a mapping writes them: each name in its first spelling, with a list where it is repeated. */
  toJSON(): HeaderValues {
    const byName = new Map<string, { name: string; values: string[] }>()
    for (const [name, value] of this) {
      const earlier = byName.get(name.toLowerCase())
      if (earlier) earlier.values.push(value)
      else byName.set(name.toLowerCase(), { name, values: [value] })
    }
    return objectFrom(Array.from(byName.values(), ({ name, values }) => [name, oneOrMany(values)]))
  }

  // A scan beats building a map: requests have few headers, and comparing lengths rules out nearly all of them.
  #indexOf(name: string, from: number): number {
    for (let at = from; at < this.raw.length; at += 2) {
      const other = this.raw[at] as string
      if (other.length === name.length && (other === name || other.toLowerCase() === name.toLowerCase())) return at
    }
    return -1
  }
}

/** The values of one name as JSON shows them: a list only if there are several. */
export function oneOrMany(values: readonly string[]): string | string[] {
  return values.length === 1 ? (values[0] as string) : [...values]
}
