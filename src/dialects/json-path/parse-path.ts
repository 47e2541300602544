import type { JavaRegex } from '../regex/java-regex.ts'
import { Cursor } from './cursor.ts'
import { ConditionParser } from './parse-condition.ts'
import { withScanGathered } from './shape.ts'
import type { Operand, Path, Step } from './syntax.ts'

/** Where a path stands decides which characters end a name that is written without brackets. */
const NAME = {
  whole: /[^.[( ]*/y,
  filter: /[^.[() <>=~!]*/y,
  parameter: /[^.[(), ]*/y,
}
type Place = keyof typeof NAME

const INTEGER = /-?\d+/y

/** Parses an expression of Jayway's JSONPath, and lists the regexes in it. */
export function parsePath(expression: string): { path: Path; regexes: readonly JavaRegex[] } {
  const parser = new PathParser(new Cursor(expression))
  return { path: parser.whole(), regexes: parser.conditions.regexes }
}

class PathParser {
  readonly conditions: ConditionParser

  constructor(private readonly cursor: Cursor) {
    this.conditions = new ConditionParser(cursor, () => this.operand('filter'))
  }

  whole(): Path {
    const cursor: Cursor = this.cursor
    if (cursor.skipSpaces().next === '') cursor.fail('it is empty; write a path such as $.name')
    // Without its `$.`, `name` is `$.name`, and so `.name` is `$..name`.
    const steps = this.atPath() ? this.path('whole').steps : this.steps('whole', this.afterDot('whole'))
    if (cursor.skipSpaces().next !== '') cursor.fail("a name with a space in it needs brackets, as in $['first name']")
    return withScanGathered({ start: '$', steps })
  }

  private atPath(): boolean {
    return this.cursor.next === '$' || this.cursor.next === '@'
  }

  private operand(place: Place): Operand {
    return this.atPath() ? { path: this.cursor.nested(() => this.path(place)) } : { literal: this.cursor.literal() }
  }

  private path(place: Place): Path {
    const { cursor } = this
    const start = cursor.next === '@' ? '@' : '$'
    const afterStart = ++cursor.at
    if (cursor.take(NAME[place]) !== '') cursor.fail(`expected \`.\` or \`[\` after ${start}`, afterStart)
    return withScanGathered({ start, steps: this.steps(place, []) })
  }

  private steps(place: Place, steps: Step[]): Step[] {
    const { cursor } = this
    for (;;) {
      // Jayway overlooks one stray character at the very end, so `$.a[0])` is found in stubs that work.
      if (place === 'whole' && cursor.at === cursor.text.length - 1 && cursor.next !== '.' && steps.length > 0)
        cursor.at++
      if (cursor.skip('.')) {
        steps.push(...this.afterDot(place))
      } else {
        const step = this.step(place)
        if (step === undefined) return steps
        steps.push(step)
      }
    }
  }

  private afterDot(place: Place): Step[] {
    const { cursor } = this
    const scan: Step[] = cursor.skip('.') ? [{ kind: 'scan' }] : []
    return [...scan, this.step(place) ?? cursor.failExpecting('a name after the dot')]
  }

  private step(place: Place): Step | undefined {
    const { cursor } = this
    if (cursor.next === '[') return this.bracket()
    if (cursor.skip('*')) return { kind: 'wildcard' }
    const name = cursor.take(NAME[place])
    if (name === '') return undefined
    if (!cursor.skip('(')) return { kind: 'names', names: [name] }
    const parameters = cursor.skipSpaces().next === ')' ? [] : cursor.list(',', () => this.operand('parameter'))
    cursor.expect(')')
    return { kind: 'function', name, parameters }
  }

  private bracket(): Step {
    this.cursor.expect('[')
    const step = this.insideBracket()
    this.cursor.expect(']')
    return step
  }

  private insideBracket(): Step {
    const cursor = this.cursor.skipSpaces()
    if (cursor.skip('*')) return { kind: 'wildcard' }
    if (cursor.skip('?')) return { kind: 'filter', condition: this.conditions.parenthesised() }
    if (cursor.atString()) return { kind: 'names', names: cursor.list(',', () => this.quotedName()) }
    const start = cursor.at
    const from = this.integer()
    if (cursor.skip(':')) return this.slice(from)
    cursor.at = start
    const expected = 'an index, a quoted name, * or a filter such as ?(@.id == 1)'
    return { kind: 'indexes', indexes: cursor.list(',', () => this.integer() ?? cursor.failExpecting(expected)) }
  }

  private quotedName(): string {
    return this.cursor.atString() ? this.cursor.string() : this.cursor.failExpecting('a quoted name')
  }

  private slice(from: number | undefined): Step {
    const to = this.integer()
    if (from === undefined && to === undefined) this.cursor.fail('a slice needs a start or an end; for all, write [*]')
    // Jayway reads a step, as in [0:6:2], and takes no notice of it.
    if (this.cursor.skip(':')) this.integer()
    return { kind: 'slice', from, to }
  }

  private integer(): number | undefined {
    const digits = this.cursor.take(INTEGER)
    return digits === '' ? undefined : Number(digits)
  }
}
