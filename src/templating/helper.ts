import type { MockRequest } from '../model/request.ts'
import type { Awaitable } from '../model/response.ts'
import type { InnerServices } from '../model/services.ts'
import type { TemplateValue } from './values.ts'

/** One call of a helper: `{{name a b key=c}}`, `(name a b key=c)` or `{{#name a b key=c}}…{{/name}}`. */
export interface HelperCall {
  readonly args: readonly TemplateValue[]
  /** The named arguments, in the order written. */
  readonly named: ReadonlyMap<string, TemplateValue>
  /** What `this` is where the call stands. */
  readonly context: TemplateValue
  /** The first argument or, if there is none, `this`: what Handlebars.java hands a helper to work on. */
  readonly subject: TemplateValue
  readonly isBlock: boolean
  /** The only source of time and randomness. */
  readonly services: InnerServices
  /** The request behind the model's `request`, so that a helper can share its parsed views. */
  readonly request: MockRequest | undefined

  /** Renders the block's content; empty for an inline call. */
  content(scope?: BlockScope): string
  /** Renders what follows `{{else}}`; empty if there is none. */
  otherwise(scope?: BlockScope): string
  /** Sets a variable for the rest of the template. */
  assign(name: string, value: TemplateValue): void
  variable(name: string): TemplateValue
  /**
   * `compile(...inputs)`, remembered for as long as this place in the template passes the same inputs, so that a
   * literal pattern is compiled once. `compile` must be a top-level function, since it is the key.
   */
  compiled<Inputs extends unknown[], T>(compile: (...inputs: Inputs) => T, ...inputs: Inputs): T
  /** Counts against the render's limit on work, a step for each item made or visited. Throws past the limit. */
  spend(steps: number): void
  /** Throws if a text of this length would be past the limit on output. Call it before building a long one. */
  reserve(length: number): void
}

/** A new scope for a block's content. */
export interface BlockScope {
  /** What `this` becomes. */
  context: TemplateValue
  /** The values of `as |a b|`. */
  parameters?: readonly TemplateValue[]
  /** Gives `@index` and its kin, by their names without the `@`. */
  data?: (name: string) => TemplateValue
}

/**
 * A template helper. It can fail in two ways, as WireMock's do: returning `inlineError(…)` prints the message in place,
 * and throwing fails the whole template, with the line and column put before the message.
 */
export interface Helper {
  (call: HelperCall): TemplateValue
  /** Looks at a call's literal arguments (the others are undefined) when it is compiled, and may return a warning. */
  review?(literals: readonly TemplateValue[]): string | undefined
}

/** A helper whose code, or whose keys, are not there until a template needs them. */
export interface LazyHelper {
  /** Runs when a template that uses the helper is compiled. */
  load(): Promise<Helper>
  /** Awaited before each render of such a template. Returning no promise keeps the render synchronous. */
  prepare?(services: InnerServices): Awaitable<void>
}

export type HelperDefinition = Helper | LazyHelper

/** What a helper returns for bad input that should not fail the response. */
export function inlineError(message: string): string {
  return `[ERROR: ${message}]`
}
