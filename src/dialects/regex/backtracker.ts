import { contains } from './char-set.ts'
import { RegexTimeoutError } from './errors.ts'
import { KeyedVisits } from './keyed-visits.ts'
import { foldCase } from './letter-case.ts'
import { groupRegister, type Instruction, NONE, type Program } from './program.ts'
import { isWithinPair, widthOf } from './unicode.ts'
import { Visits } from './visits.ts'

const MAX_STACK = 3 * 4_000_000
/** With back-references a visit is costly to remember, so that starts only once a match has proved slow. */
const STEPS_BEFORE_KEYED_VISITS = 5_000
/** Work is charged by the time that it takes, so that a limit on steps is one on time. */
const STEPS_PER_KEYED_VISIT = 16

/**
 * Matches one text as Java does. It never tries the same choice twice at the same position, so patterns that make
 * RegExp run away take linear time. Back-references and look-arounds can still cost more, and so steps are limited.
 */
export class Backtracker {
  readonly #program: Program
  readonly #text: string
  readonly #registers: number[]
  readonly #visits: Visits
  readonly #keyedVisits: KeyedVisits | undefined
  readonly #maxSteps: number
  /** Triples: a way to try (instruction, position, lowest position of a run or NONE), or (~register, old value, NONE). */
  #stack = new Int32Array(15)
  #height = 0
  #steps = 0
  #previousEnd = 0

  constructor(program: Program, text: string, maxSteps: number) {
    this.#program = program
    this.#text = text
    this.#registers = new Array(program.registerCount).fill(NONE)
    this.#keyedVisits =
      program.referencedRegisters.length > 0 ? new KeyedVisits(program.referencedRegisters) : undefined
    this.#visits = new Visits(this.#keyedVisits ? 0 : program.rowCount, text.length)
    this.#maxSteps = maxSteps
  }

  get steps(): number {
    return this.#steps
  }

  matchesAtStart(): boolean {
    return this.#run(this.#program.start, 0) !== NONE
  }

  /** Each match in turn, as the texts of its groups. */
  *matches(groupCount: number): Generator<(string | undefined)[]> {
    const text = this.#text
    const lead = this.#instruction(this.#program.start).text
    for (let start = text.indexOf(lead); start !== -1 && start <= text.length; ) {
      const end = this.#run(this.#program.start, start)
      if (end !== NONE) {
        const groups: (string | undefined)[] = [text.slice(start, end)]
        for (let index = 1; index <= groupCount; index++) groups.push(this.#captured(groupRegister(index)))
        yield groups
        this.#registers.fill(NONE)
        this.#keyedVisits?.clear()
        this.#spend(this.#visits.forget(0, this.#program.rowCount, end) >> 5)
        this.#visits.furthest = this.#previousEnd = end
      }
      start = end > start ? end : start + widthOf(text.codePointAt(start) ?? 0)
      if (lead) start = text.indexOf(lead, start)
    }
  }

  /** Runs from an instruction to the first `accept` that it can reach, and returns the position there, or NONE. */
  #run(entry: number, start: number, requiredEnd = NONE): number {
    const base = this.#height
    let at = entry
    let position = start
    for (;;) {
      this.#spend(1)
      const instruction = this.#instruction(at)
      if (instruction.operation !== 'accept') {
        const isEmptyRound = instruction.operation === 'round' && this.#registers[instruction.register] === position
        position = this.#step(instruction, at, position)
        at = isEmptyRound ? instruction.other : instruction.next
      } else if (requiredEnd === NONE || position === requiredEnd) {
        this.#height = base
        return position
      } else position = NONE

      while (position === NONE) {
        if (this.#height === base) return NONE
        this.#height -= 3
        at = this.#stack[this.#height] as number
        const saved = this.#stack[this.#height + 1] as number
        const lowest = this.#stack[this.#height + 2] as number
        if (at < 0) this.#registers[~at] = saved
        else position = lowest === NONE ? saved : this.#giveBack(at, saved, lowest)
      }
    }
  }

  /** Returns the position after the instruction, or NONE if it fails. */
  #step(instruction: Instruction, at: number, position: number): number {
    const { register } = instruction
    switch (instruction.operation) {
      case 'text':
        return this.#takeText(instruction.text, position)
      case 'chars':
        return this.#takeChars(instruction, position)
      case 'run':
        return this.#isFirstVisit(instruction, at, position) ? this.#takeRun(instruction, position) : NONE
      case 'fork':
        if (!this.#isFirstVisit(instruction, at, position)) return NONE
        this.#push(instruction.other, position, NONE)
        return position
      case 'mark':
        this.#assign(register, position)
        return position
      case 'capture':
        this.#assign(register, this.#registers[register + 2] as number)
        this.#assign(register + 1, position)
        return position
      case 'atomic':
        return this.#call(instruction, position)
      case 'ahead':
        return (this.#call(instruction, position) === NONE) === instruction.negated ? position : NONE
      case 'behind':
        return this.#endsAt(instruction, position) === instruction.negated ? NONE : position
      case 'anchor':
        return this.#holds(instruction.anchor as RegExp, position) ? position : NONE
      case 'previous-match-end':
        return position === this.#previousEnd ? position : NONE
      case 'reference':
        return this.#takeAgain(instruction, position)
      default:
        return position
    }
  }

  #isFirstVisit({ row, register }: Instruction, at: number, position: number): boolean {
    // In a round that has taken nothing yet, the way on is not the same as for other visits.
    if (row === NONE || (register !== NONE && this.#registers[register] === position)) return true
    const keyed = this.#keyedVisits
    if (!keyed) return this.#visits.isFirst(row, position)
    if (this.#steps < STEPS_BEFORE_KEYED_VISITS) return true
    this.#steps += STEPS_PER_KEYED_VISIT + this.#program.referencedRegisters.length
    return keyed.isFirst(at, position, this.#registers)
  }

  #takeText(expected: string, position: number): number {
    const text = this.#text
    let length = 0
    while (length < expected.length && text.charCodeAt(position + length) === expected.charCodeAt(length)) length++
    this.#steps += length >> 2
    return length === expected.length ? position + length : NONE
  }

  #takeChars({ set, max }: Instruction, start: number): number {
    let position = start
    for (let count = 0; count < max; count++) {
      const code = this.#text.codePointAt(position)
      if (code === undefined || !contains(set, code)) return NONE
      position += widthOf(code)
      this.#steps++
    }
    return position
  }

  #takeRun({ set, max, row, next }: Instruction, start: number): number {
    const text = this.#text
    // An endless run is in the same state at each position, wherever it started.
    const visits = max === Infinity && row !== NONE && !this.#keyedVisits ? this.#visits : undefined
    let end = start
    for (let count = 0; count < max && end < text.length; count++) {
      const code = text.codePointAt(end) as number
      if (!contains(set, code) || visits?.isFirst(row, end + widthOf(code)) === false) break
      end += widthOf(code)
    }
    this.#steps += (end - start) >> 1
    if (end > start) this.#push(next, end, start)
    return end
  }

  /** Shortens a run that ended at `end` to the next position where the instruction after it has a chance. */
  #giveBack(at: number, end: number, lowest: number): number {
    const text = this.#text
    const expected = this.#instruction(at).text
    let position = end - 1
    if (expected) {
      const lead = expected.charCodeAt(0)
      while (position > lowest && text.charCodeAt(position) !== lead) position--
      this.#steps += (end - position) >> 3
    } else if (position > lowest && isWithinPair(text, position)) position--
    if (position > lowest) this.#push(at, position, lowest)
    return position
  }

  #takeAgain({ register, folding }: Instruction, position: number): number {
    const taken = this.#captured(register)
    if (taken === undefined) return NONE
    if (!folding) return this.#takeText(taken, position)
    let end = position
    for (const char of taken) {
      this.#steps += 4
      const code = this.#text.codePointAt(end)
      if (code === undefined || foldCase(code, folding) !== foldCase(char.codePointAt(0) as number, folding))
        return NONE
      end += widthOf(code)
    }
    return end
  }

  #call({ other, row, endRow }: Instruction, position: number): number {
    const visits = this.#visits
    const { furthest } = visits
    visits.furthest = position
    const end = this.#run(other, position)
    // Only a visit that led nowhere may be skipped next time.
    if (end !== NONE) this.#spend(2 * (endRow - row) + (visits.forget(row, endRow, position) >> 5))
    visits.furthest = Math.max(furthest, visits.furthest)
    return end
  }

  #endsAt({ other, min, max }: Instruction, end: number): boolean {
    for (let start = end - min; start >= Math.max(0, end - max); start--) {
      if (!isWithinPair(this.#text, start) && this.#run(other, start, end) !== NONE) return true
    }
    return false
  }

  #holds(anchor: RegExp, position: number): boolean {
    this.#steps += 2
    anchor.lastIndex = position
    return anchor.test(this.#text)
  }

  #captured(register: number): string | undefined {
    const start = this.#registers[register]
    return start === NONE ? undefined : this.#text.slice(start, this.#registers[register + 1])
  }

  #assign(register: number, value: number): void {
    this.#push(~register, this.#registers[register] as number, NONE)
    this.#registers[register] = value
  }

  #push(at: number, position: number, lowest: number): void {
    if (this.#height === this.#stack.length) {
      if (this.#height >= MAX_STACK) throw new RegexTimeoutError(this.#program.source)
      const larger = new Int32Array(Math.min(this.#height * 8, MAX_STACK))
      larger.set(this.#stack)
      this.#stack = larger
    }
    this.#stack[this.#height++] = at
    this.#stack[this.#height++] = position
    this.#stack[this.#height++] = lowest
  }

  #spend(steps: number): void {
    this.#steps += steps
    if (this.#steps > this.#maxSteps) throw new RegexTimeoutError(this.#program.source)
  }

  #instruction(at: number): Instruction {
    return this.#program.instructions[at] as Instruction
  }
}
