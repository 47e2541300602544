import type { JsonValue } from '../json/value.ts'
import type { JavaRegex } from '../regex/java-regex.ts'

/** A parsed path. In a filter, `@` starts at the item that is being tested. */
export interface Path {
  readonly start: '$' | '@'
  readonly steps: readonly Step[]
}

export type Step =
  | { readonly kind: 'names'; readonly names: readonly string[] }
  | { readonly kind: 'indexes'; readonly indexes: readonly number[] }
  | { readonly kind: 'slice'; readonly from: number | undefined; readonly to: number | undefined }
  | { readonly kind: 'wildcard' }
  | { readonly kind: 'scan' }
  | { readonly kind: 'filter'; readonly condition: Condition }
  | { readonly kind: 'function'; readonly name: string; readonly parameters: readonly Operand[] }

export type Condition =
  | { readonly kind: 'and' | 'or'; readonly conditions: readonly Condition[] }
  | { readonly kind: 'not'; readonly condition: Condition }
  | { readonly kind: 'exists'; readonly path: Path }
  | { readonly kind: 'regex'; readonly subject: Operand; readonly regex: JavaRegex }
  | { readonly kind: 'compare'; readonly left: Operand; readonly holds: Operator; readonly right: Operand }

export type Operand = { readonly path: Path } | { readonly literal: JsonValue }

/**
 * Undefined means that the operands are of the wrong kind, as in `'a' in @.missing`. Jayway then rejects the item at
 * once, whatever `!` or `||` stands around the comparison.
 */
export type Verdict = boolean | undefined

/** An operand is undefined when its path finds nothing. */
export type Operator = (left: JsonValue | undefined, right: JsonValue | undefined) => Verdict
