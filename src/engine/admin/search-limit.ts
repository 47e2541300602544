import type { RegexBudget } from '../../dialects/regex/budget.ts'
import { AdminError } from '../../model/errors.ts'

const MAX_EXCESS_STEPS = 10_000_000

/**
 * What one admin call may spend on a pattern. Each match has its own limits, and a pattern that runs away would reach
 * them once for each item. So the call is refused as soon as its answer is in doubt, or has cost too much.
 */
export class SearchLimit {
  #excessSteps = 0

  constructor(
    private readonly title: string,
    private readonly advice: string,
  ) {}

  /** Call it before each match. */
  refuseIfSpent(): void {
    if (this.#excessSteps <= MAX_EXCESS_STEPS) return
    const cause = `Its regular expressions need more than the limit of ${MAX_EXCESS_STEPS} steps`
    this.#refuse(`${cause}, beyond what ordinary ones take. ${this.advice}`)
  }

  charge({ excessSteps }: RegexBudget): void {
    this.#excessSteps += excessSteps
  }

  refuseAsUndecided(subject: string, reason: string): never {
    this.#refuse(`There is no telling whether ${subject} matches. ${reason}`)
  }

  #refuse(detail: string): never {
    throw new AdminError(422, [{ code: 422, title: this.title, detail }])
  }
}
