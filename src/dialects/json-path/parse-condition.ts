import { compileJavaRegex, type JavaRegex } from '../regex/java-regex.ts'
import type { Cursor } from './cursor.ts'
import { OPERATORS } from './operators.ts'
import type { Condition, Operand } from './syntax.ts'

const OPERATOR = /[<>=~!]+|[a-z]+/iy
const REGEX_FLAGS = /[dixmsuU]*/y
const NEGATION = /!(?! *[@$])/y

/** Parses what stands inside `[?(…)]`. */
export class ConditionParser {
  readonly regexes: JavaRegex[] = []

  constructor(
    private readonly cursor: Cursor,
    private readonly operand: () => Operand,
  ) {}

  parenthesised(): Condition {
    const { cursor } = this
    cursor.expect('(')
    const condition = cursor.nested(() => this.joined('or', '||', () => this.joined('and', '&&', () => this.term())))
    if (!cursor.skip(')')) cursor.failExpecting('`&&`, `||` or `)`')
    return condition
  }

  private joined(kind: 'and' | 'or', separator: string, readPart: () => Condition): Condition {
    const conditions = this.cursor.list(separator, readPart)
    const [first] = conditions
    return first !== undefined && conditions.length === 1 ? first : { kind, conditions }
  }

  private term(): Condition {
    const cursor = this.cursor.skipSpaces()
    if (cursor.next === '(') return this.parenthesised()
    if (cursor.take(NEGATION) !== '') return { kind: 'not', condition: cursor.nested(() => this.term()) }
    // A `!` just before a path negates its existence. Before a comparison, Jayway drops it.
    const negated = cursor.skip('!')
    const left = this.side()
    const operatorAt = cursor.skipSpaces().at
    const operator = cursor.take(OPERATOR)
    if (operator !== '') return this.comparison(left, operator, operatorAt)
    if (!('path' in left)) return cursor.failExpecting('an operator such as ==')
    // Jayway tests for existence on the item, even if the path starts with `$`.
    const exists: Condition = { kind: 'exists', path: { ...left.path, start: '@' } }
    return negated ? { kind: 'not', condition: exists } : exists
  }

  private comparison(left: Operand | JavaRegex, operator: string, operatorAt: number): Condition {
    const holds = OPERATORS.get(operator.toLowerCase())
    if (holds === undefined) {
      const known = '==, !=, <, <=, >, >=, =~, in, nin, contains, size, empty, subsetof, anyof or noneof'
      return this.cursor.fail(`\`${operator}\` is not an operator; use ${known}`, operatorAt)
    }
    const right = this.side()
    if (isOperand(left) && isOperand(right)) return { kind: 'compare', left, holds, right }
    if (operator === '=~' && isOperand(left) && !isOperand(right)) return { kind: 'regex', subject: left, regex: right }
    if (operator === '=~' && isOperand(right) && !isOperand(left)) return { kind: 'regex', subject: right, regex: left }
    // Any other use of a regex compares like a missing value.
    return { kind: holds(undefined, undefined) ? 'and' : 'or', conditions: [] }
  }

  private side(): Operand | JavaRegex {
    const cursor = this.cursor.skipSpaces()
    if (cursor.next !== '/') return this.operand()
    const source = cursor.delimited()
    const flags = cursor.take(REGEX_FLAGS)
    const regex = compileJavaRegex(flags === '' ? source : `(?${flags})${source}`, { dotAll: false })
    this.regexes.push(regex)
    return regex
  }
}

function isOperand(side: Operand | JavaRegex): side is Operand {
  return 'path' in side || 'literal' in side
}
