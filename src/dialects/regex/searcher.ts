import { Backtracker } from './backtracker.ts'
import { RegexBudget } from './budget.ts'
import { compileLiteralFilter } from './literals.ts'
import { toNativeSource } from './native.ts'
import { worstCaseSteps } from './native-cost.ts'
import type { ParsedRegex } from './parse.ts'
import { compileProgram, type Program } from './program.ts'
import { itemsOf, sequenceOf } from './tree.ts'
import { isWithinPair, widthOf } from './unicode.ts'

/** RegExp cannot be interrupted, so it gets a text only if its worst case stays within this many steps. */
const NATIVE_BASE_STEPS = 200_000
const NATIVE_STEPS_PER_CHAR = 64
/** From this length on, looking for the pattern's literal parts first is quicker than RegExp. */
const LONG_TEXT = 1024

export type Groups = (string | undefined)[]

/** Runs a tree as a RegExp wherever that is sure to be right and quick, and on our own backtracker otherwise. */
export class Searcher {
  readonly #source: string
  readonly #parsed: ParsedRegex
  readonly #anchored: boolean
  readonly #hasLiterals: (text: string) => boolean
  /**
   * The text that an anchored pattern starts with, which is compared apart. URL patterns mostly differ only there,
   * and V8 compiles equal RegExps once, so thousands of stubs then share a few pieces of machine code.
   */
  readonly #prefix: string = ''
  #native: { regExp: RegExp; groupNumbers: number[] } | undefined
  #program: Program | undefined
  #safeUpTo = -1
  #unsafeFrom = Infinity

  /** An anchored searcher looks for a match at the start of the text only. */
  constructor(source: string, parsed: ParsedRegex, anchored: boolean) {
    this.#source = source
    this.#parsed = parsed
    this.#anchored = anchored
    this.#hasLiterals = compileLiteralFilter(parsed.tree)
    const [first, ...rest] = itemsOf(parsed.tree)
    if (anchored && first?.kind === 'text' && !/\p{Surrogate}/u.test(first.text)) this.#prefix = first.text
    const native = toNativeSource(this.#prefix ? sequenceOf(rest) : parsed.tree)
    try {
      this.#native = native && { ...native, regExp: new RegExp(native.source, anchored ? 'suy' : 'sug') }
    } catch {
      // Too large for RegExp, which leaves the backtracker.
    }
  }

  test(text: string, budget?: RegexBudget): boolean {
    const native = this.#isSafe(text.length) ? this.#native : undefined
    if ((!native || text.length >= LONG_TEXT) && !this.#hasLiterals(text)) return false
    if (native) {
      try {
        native.regExp.lastIndex = this.#prefix.length
        if (!this.#anchored) return findsNatively(native.regExp, text)
        return text.startsWith(this.#prefix) && native.regExp.test(text)
      } catch {
        // RegExp ran out of stack, or found the pattern too large when it came to compile it.
      }
    }
    return this.#backtrack(text, (run) => (this.#anchored ? run.matchesAtStart() : !run.matches(0).next().done), budget)
  }

  findAll(text: string): Groups[] {
    if (!this.#hasLiterals(text)) return []
    if (this.#native && this.#isSafe(text.length)) {
      try {
        return findAllNatively(this.#native.regExp, this.#native.groupNumbers, text)
      } catch {
        // As in `test`.
      }
    }
    return this.#backtrack(text, (run) => [...run.matches(this.#parsed.groupCount)])
  }

  #isSafe(length: number): boolean {
    if (length > this.#safeUpTo && length < this.#unsafeFrom) {
      // One verdict serves all lengths up to the next power of two.
      const roundedUp = 2 ** (32 - Math.clz32(length))
      const steps = worstCaseSteps(this.#parsed.tree, roundedUp, this.#anchored)
      if (steps <= NATIVE_BASE_STEPS + NATIVE_STEPS_PER_CHAR * roundedUp) this.#safeUpTo = roundedUp - 1
      else this.#unsafeFrom = roundedUp >> 1
    }
    return length <= this.#safeUpTo
  }

  #backtrack<T>(text: string, search: (run: Backtracker) => T, budget = new RegexBudget()): T {
    const allowed = budget.stepsAllowedFor(text.length)
    try {
      this.#program ??= compileProgram(this.#parsed.tree, this.#parsed.groupCount, this.#source)
      const run = new Backtracker(this.#program, text, allowed)
      const result = search(run)
      budget.chargeFinished(run.steps, text.length)
      return result
    } catch (error) {
      budget.chargeGivenUp(allowed)
      throw error
    }
  }
}

/** V8 also tries between the halves of a surrogate pair, where only an empty match can be found. Such a match is none. */
function findsNatively(regExp: RegExp, text: string): boolean {
  for (; regExp.test(text); regExp.lastIndex++) if (!isWithinPair(text, regExp.lastIndex)) return true
  return false
}

function findAllNatively(regExp: RegExp, groupNumbers: number[], text: string): Groups[] {
  const found: Groups[] = []
  regExp.lastIndex = 0
  for (let match = regExp.exec(text); match; match = regExp.exec(text)) {
    if (!isWithinPair(text, match.index)) found.push(groupNumbers.map((number) => match[number]))
    if (match[0] === '') regExp.lastIndex += widthOf(text.codePointAt(match.index) ?? 0)
  }
  return found
}
