import { DialectError } from '../../dialect-error.ts'
import { SIMPLE_NAME } from '../cursor.ts'
import { type Axis, isAxis } from './axes.ts'

const MAX_TOKENS = 5_000
const MAX_NESTING = 100

export type Expression =
  | { kind: 'constant'; value: string | number }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'filter'; source: Expression; predicates: Expression[] }
  | { kind: 'path'; start: 'root' | 'context' | Expression; steps: Step[] }

export interface Step {
  axis: Axis
  test: NodeTest
  predicates: Expression[]
}

export type NodeTest =
  /** `localName` may be `*`. */
  | { kind: 'name'; prefix: string; localName: string }
  | { kind: 'node' | 'text' | 'comment' | 'processing-instruction'; target?: string }

/** From the loosest to the tightest. */
const OPERATORS = [['or'], ['and'], ['=', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', 'div', 'mod']]
const NODE_TYPES = ['node', 'text', 'comment', 'processing-instruction'] as const
const NUMBER = /^\.?\d/
const NAME = new RegExp(`^${SIMPLE_NAME}`)
const TOKEN = new RegExp(
  `"[^"]*"|'[^']*'|\\d+(?:\\.\\d*)?|\\.\\d+|${SIMPLE_NAME}(?::(?:${SIMPLE_NAME}|\\*))?|//|::|\\.\\.|[!<>]=|\\S`,
  'g',
)
const ANY_DEPTH: Step = { axis: 'descendant-or-self', test: { kind: 'node' }, predicates: [] }

/** Parses XPath 1.0. Throws a DialectError that gives the place. */
export function parseXPath(source: string): Expression {
  return new Parser(source).parse()
}

class Parser {
  readonly #source: string
  readonly #tokens: RegExpExecArray[]
  #at = 0
  #nesting = 0

  constructor(source: string) {
    this.#source = source
    this.#tokens = [...source.matchAll(TOKEN)]
  }

  parse(): Expression {
    if (this.#tokens.length > MAX_TOKENS) throw new DialectError(`The XPath has more than ${MAX_TOKENS} parts`)
    const expression = this.#expression()
    return this.#peek() ? this.#fail('an operator or the end') : expression
  }

  #expression(): Expression {
    if (++this.#nesting > MAX_NESTING) throw new DialectError(`The XPath is nested more than ${MAX_NESTING} deep`)
    const expression = this.#binary(0)
    this.#nesting--
    return expression
  }

  #binary(level: number): Expression {
    const operators = OPERATORS[level]
    if (!operators) return this.#unary()
    let left = this.#binary(level + 1)
    while (operators.includes(this.#peek())) {
      left = { kind: 'binary', operator: this.#take(), left, right: this.#binary(level + 1) }
    }
    return left
  }

  #unary(): Expression {
    let sign: number | undefined
    while (this.#accept('-')) sign = -(sign ?? 1)
    let left = this.#path()
    while (this.#accept('|')) left = { kind: 'binary', operator: '|', left, right: this.#path() }
    return sign ? { kind: 'binary', operator: '*', left, right: { kind: 'constant', value: sign } } : left
  }

  #path(): Expression {
    const first = this.#peek()
    if (first === '/' && !startsStep(this.#peek(1))) {
      this.#take()
      return { kind: 'path', start: 'root', steps: [] }
    }
    if (first === '/' || first === '//') return { kind: 'path', start: 'root', steps: this.#furtherSteps() }
    const source = this.#primary()
    if (!source) return { kind: 'path', start: 'context', steps: [this.#step(), ...this.#furtherSteps()] }
    const predicates = this.#predicates()
    const start: Expression = predicates.length > 0 ? { kind: 'filter', source, predicates } : source
    const steps = this.#furtherSteps()
    return steps.length > 0 ? { kind: 'path', start, steps } : start
  }

  #primary(): Expression | undefined {
    const token = this.#peek()
    if (isLiteral(token)) return { kind: 'constant', value: this.#take().slice(1, -1) }
    if (NUMBER.test(token)) return { kind: 'constant', value: Number(this.#take()) }
    if (this.#accept('(')) return this.#closedBy(')', this.#expression())
    if (this.#peek(1) !== '(' || !NAME.test(token) || NODE_TYPES.some((type) => type === token)) return undefined
    this.#at += 2
    const args = this.#peek() === ')' ? [] : [this.#expression()]
    while (this.#accept(',')) args.push(this.#expression())
    return this.#closedBy(')', { kind: 'call', name: token, args })
  }

  #furtherSteps(): Step[] {
    const steps: Step[] = []
    while (this.#peek() === '/' || this.#peek() === '//') {
      if (this.#take() === '//') steps.push(ANY_DEPTH)
      steps.push(this.#step())
    }
    return steps
  }

  #step(): Step {
    if (this.#accept('.')) return { ...ANY_DEPTH, axis: 'self', predicates: this.#predicates() }
    if (this.#accept('..')) return { ...ANY_DEPTH, axis: 'parent', predicates: this.#predicates() }
    return { axis: this.#axis(), test: this.#nodeTest(), predicates: this.#predicates() }
  }

  #axis(): Axis {
    if (this.#accept('@')) return 'attribute'
    if (this.#peek(1) !== '::') return 'child'
    const name = this.#peek()
    if (!isAxis(name)) return this.#fail('an axis such as `child` or `parent`')
    this.#at += 2
    return name
  }

  #nodeTest(): NodeTest {
    const name = this.#peek()
    if (name !== '*' && !NAME.test(name)) this.#fail('a name or a value')
    this.#take()
    const kind = NODE_TYPES.find((type) => type === name)
    if (kind && this.#accept('(')) {
      const hasTarget = kind === 'processing-instruction' && isLiteral(this.#peek())
      return this.#closedBy(')', { kind, target: hasTarget ? this.#take().slice(1, -1) : undefined })
    }
    const colon = name.indexOf(':')
    return { kind: 'name', prefix: name.slice(0, Math.max(0, colon)), localName: name.slice(colon + 1) }
  }

  #predicates(): Expression[] {
    const predicates: Expression[] = []
    while (this.#accept('[')) predicates.push(this.#closedBy(']', this.#expression()))
    return predicates
  }

  #closedBy<T>(bracket: string, value: T): T {
    return this.#accept(bracket) ? value : this.#fail(`\`${bracket}\``)
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#at + ahead]?.[0] ?? ''
  }

  #take(): string {
    return this.#tokens[this.#at++]?.[0] ?? ''
  }

  #accept(token: string): boolean {
    return this.#peek() === token && this.#take() === token
  }

  #fail(expected: string): never {
    const index = this.#tokens[this.#at]?.index ?? this.#source.length
    throw new DialectError(`Expected ${expected} (at character ${index + 1} of the XPath \`${this.#source}\`)`)
  }
}

function isLiteral(token: string): boolean {
  return token.length > 1 && /^["']/.test(token)
}

function startsStep(token: string): boolean {
  return ['.', '..', '@', '*'].includes(token) || NAME.test(token)
}
