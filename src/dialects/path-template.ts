import type { RegexBudget } from './regex/budget.ts'
import { compileJavaRegex, type JavaRegex } from './regex/java-regex.ts'

const VARIABLE = /(\{[^}]+\}|\*\*)/

/**
 * A `urlPathTemplate`. `{name}` takes one or more characters of a segment, as many as it can; `**` takes any text, as
 * little as it can, and is named `0`, `1` and so on. All else is literal.
 */
export class PathTemplate {
  /** The text before, between and after the variables. */
  readonly literals: readonly string[]
  /** The variables as they are written. */
  readonly variables: readonly string[]
  /** Only where there can be several ways to divide a path. Other templates need no backtracking. */
  readonly #regex: JavaRegex | undefined

  constructor(readonly source: string) {
    const pieces = source.split(VARIABLE)
    this.literals = pieces.filter((_, at) => at % 2 === 0)
    this.variables = pieces.filter((_, at) => at % 2 === 1)
    const isAmbiguous = /\*\*|\}[^/]/.test(source)
    if (isAmbiguous) this.#regex = compileJavaRegex(`\\A${pieces.map(toRegex).join('')}\\z`, { dotAll: true })
  }

  matches(path: string, budget?: RegexBudget): boolean {
    return this.#regex ? this.#regex.matches(path, budget) : this.#walk(path)
  }

  /** The value of each variable, not decoded; undefined if the path does not fit. */
  read(path: string): Map<string, string> | undefined {
    const found: string[] = []
    const values = this.#regex ? this.#regex.findAll(path)[0]?.slice(1) : this.#walk(path, found) && found
    if (!values) return undefined
    let wildcards = 0
    const nameOf = (variable: string): string => (variable === '**' ? String(wildcards++) : bareName(variable))
    return new Map(this.variables.map((variable, at) => [nameOf(variable), values[at] ?? '']))
  }

  #walk(path: string, values?: string[]): boolean {
    let at = 0
    for (let index = 0; index < this.literals.length; index++) {
      if (index > 0) {
        const slash = path.indexOf('/', at)
        const end = slash < 0 ? path.length : slash
        if (end === at) return false
        values?.push(path.slice(at, end))
        at = end
      }
      const literal = this.literals[index] as string
      if (!path.startsWith(literal, at)) return false
      at += literal.length
    }
    return at === path.length
  }
}

/** OpenAPI's style marks, as in `{.name}`, `{;name}` and `{name*}`, are no part of the name. */
function bareName(variable: string): string {
  return variable.replace(/^\{[.;]?|\*?\}$/g, '')
}

function toRegex(piece: string, at: number): string {
  if (at % 2 === 0) return piece.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&')
  return piece === '**' ? '(.*?)' : '([^/]+)'
}
