import { type CharSet, NO_CHARS } from './char-set.ts'
import { RegexTimeoutError } from './errors.ts'
import type { CaseFolding } from './letter-case.ts'
import { type Look, lengthOf, type RegexNode, type Repeat, referencedGroups, singleCharOf } from './tree.ts'

const MAX_INSTRUCTIONS = 100_000
export const NONE = -1

type Operation =
  /** Take `text`. */
  | 'text'
  /** Take `max` characters of `set`. */
  | 'chars'
  /** Take up to `max` characters of `set`, and give them back one by one. */
  | 'run'
  /** Try `next`, and failing that `other`. */
  | 'fork'
  /** Note the position in `register`. */
  | 'mark'
  /** End the group at `register`. */
  | 'capture'
  /** End a round of a loop, and leave by `other` if it took nothing since the mark in `register`. */
  | 'round'
  /** Match the subroutine at `other`, once. */
  | 'atomic'
  | 'ahead'
  | 'behind'
  | 'anchor'
  | 'previous-match-end'
  | 'reference'
  | 'accept'

/** One shape for all operations, which keeps the matcher's loop fast. */
export class Instruction {
  operation: Operation = 'accept'
  next = NONE
  other = NONE
  text = ''
  set: CharSet = NO_CHARS
  min = 0
  max = 0
  negated = false
  anchor: RegExp | undefined = undefined
  folding: CaseFolding | undefined = undefined
  /** For a fork or run, the mark of the innermost loop around it whose rounds can be empty. */
  register = NONE
  /** The row in which a fork or run remembers its visits. A subroutine owns the rows from `row` to `endRow`. */
  row = NONE
  endRow = NONE
}

export interface Program {
  source: string
  instructions: Instruction[]
  start: number
  rowCount: number
  registerCount: number
  /** The registers that back-references depend on. */
  referencedRegisters: number[]
}

/** A group has three registers: its start, its end, and the start of a try that is still open. */
export function groupRegister(index: number): number {
  return 3 * index
}

interface Scope {
  loopMark: number
  /** False where an outcome depends on more than the instruction and the position. */
  remembers: boolean
}

/** Compiles a tree for our own backtracker. Counted repeats are written out, so that it needs no counters. */
export function compileProgram(tree: RegexNode, groupCount: number, source: string): Program {
  const instructions: Instruction[] = []
  const referenced = [...new Set(referencedGroups(tree))].filter((index) => index <= groupCount)
  const anchors = new Map<string, RegExp>()
  let registerCount = groupRegister(groupCount + 1)
  let rowCount = 0

  function add(fields: Partial<Instruction>): number {
    if (instructions.length >= MAX_INSTRUCTIONS) throw new RegexTimeoutError(source)
    return instructions.push(Object.assign(new Instruction(), fields)) - 1
  }

  function addChoicePoint(fields: Partial<Instruction>, scope: Scope): number {
    return add({ ...fields, register: scope.loopMark, row: scope.remembers ? rowCount++ : NONE })
  }

  /** Compiles from the end backwards: `next` is where to go after the node, and the result is its entry. */
  function compile(node: RegexNode, next: number, scope: Scope): number {
    switch (node.kind) {
      case 'text':
        return add({ operation: 'text', text: node.text, next })
      case 'set':
        return add({ operation: 'chars', set: node.set, max: 1, next })
      case 'sequence':
        return node.items.reduceRight((after, item) => compile(item, after, scope), next)
      case 'choice':
        return node.items
          .map((item) => compile(item, next, scope))
          .reduceRight((other, entry) => addChoicePoint({ operation: 'fork', next: entry, other }, scope))
      case 'repeat':
        return compileRepeat(node, next, scope)
      case 'group': {
        const register = groupRegister(node.index)
        const body = compile(node.body, add({ operation: 'capture', register, next }), scope)
        return add({ operation: 'mark', register: register + 2, next: body })
      }
      case 'atomic':
        return add({ operation: 'atomic', next, ...subroutine(node.body, true) })
      case 'look':
        return compileLook(node, next)
      case 'anchor':
        anchors.set(node.source, anchors.get(node.source) ?? new RegExp(node.source, 'uy'))
        return add({ operation: 'anchor', anchor: anchors.get(node.source), next })
      case 'previous-match-end':
        return add({ operation: node.kind, next })
      case 'reference':
        if (node.index > groupCount) return add({ operation: 'chars', set: NO_CHARS, max: 1, next })
        return add({ operation: 'reference', register: groupRegister(node.index), folding: node.folding, next })
    }
  }

  function compileLook({ body, behind, negated }: Look, next: number): number {
    return add({
      operation: behind ? 'behind' : 'ahead',
      negated,
      next,
      ...lengthOf(body),
      ...subroutine(body, !behind),
    })
  }

  function subroutine(body: RegexNode, remembers: boolean): Partial<Instruction> {
    const row = rowCount
    const scope = { loopMark: NONE, remembers: remembers && referenced.length === 0 }
    return { other: compile(body, add({ operation: 'accept' }), scope), row, endRow: rowCount }
  }

  function compileRepeat({ body, min, max, lazy }: Repeat, exit: number, scope: Scope): number {
    const set = singleCharOf(body)
    const canBeEmpty = lengthOf(body).min === 0
    const ways = (round: number): Partial<Instruction> =>
      lazy ? { next: exit, other: round } : { next: round, other: exit }
    const round = (next: number): number => {
      if (!canBeEmpty) return compile(body, next, scope)
      const register = registerCount++
      const end = add({ operation: 'round', register, next, other: exit })
      return add({ operation: 'mark', register, next: compile(body, end, { ...scope, loopMark: register }) })
    }

    let entry = exit
    if (set && !lazy) {
      if (max > min) entry = addChoicePoint({ operation: 'run', set, max: max - min, next: exit }, scope)
    } else if (max === Infinity) {
      entry = addChoicePoint({ operation: 'fork' }, scope)
      Object.assign(instructions[entry] as Instruction, ways(round(entry)))
    } else {
      for (let i = min; i < max; i++) entry = addChoicePoint({ operation: 'fork', ...ways(round(entry)) }, scope)
    }
    if (set) return min > 0 ? add({ operation: 'chars', set, max: min, next: entry }) : entry
    for (let i = 0; i < min; i++) entry = round(entry)
    return entry
  }

  const start = compile(tree, add({ operation: 'accept' }), { loopMark: NONE, remembers: true })
  const referencedRegisters = referenced.map(groupRegister).flatMap((first) => [first, first + 1, first + 2])
  return { source, instructions, start, rowCount, registerCount, referencedRegisters }
}
