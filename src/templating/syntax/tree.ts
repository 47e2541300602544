import type { TemplateValue } from '../values.ts'

export interface Literal {
  readonly kind: 'literal'
  readonly value: TemplateValue
}

/** A name such as `a.b`, `../a`, `this.a` or `@index`. */
export interface Path {
  readonly kind: 'path'
  /** As written, which is also how a helper is named. */
  readonly text: string
  /** Where the first step is looked for: in every enclosing scope, in one alone, or among `@index` and its kin. */
  readonly from: 'scopes' | 'this' | 'data'
  /** How many `../` it starts with. */
  readonly up: number
  readonly steps: readonly string[]
}

export interface Arguments {
  readonly args: readonly Expression[]
  readonly named: readonly (readonly [string, Expression])[]
}

/** The inside of a tag or of parentheses. With no arguments it may be a plain path. */
export interface Call extends Arguments {
  readonly kind: 'call'
  readonly path: Path
  /** The offset in the source. */
  readonly at: number
}

export type Expression = Literal | Path | Call

export interface Block {
  readonly kind: 'block'
  readonly call: Call
  /** The names of `as |a b|`. */
  readonly parameters: readonly string[]
  readonly content: Program
  readonly otherwise: Program
}

/** `{{> name}}`, or `{{#> name}}…{{/name}}` with its content. */
export interface PartialUse extends Arguments {
  readonly kind: 'partial'
  readonly name: Literal | Call
  readonly content?: Program
  readonly at: number
}

/** `{{#*inline "name"}}…{{/inline}}` */
export interface InlinePartial {
  readonly kind: 'inline'
  readonly name: string
  readonly content: Program
}

export type Statement = string | Call | Block | PartialUse | InlinePartial

export type Program = readonly Statement[]
