const SHARED_STEPS = 3_000_000
const MAX_STEPS_ONCE_SPENT = 20_000

/** What an ordinary pattern needs at most. Matches within this are free, so many of them cannot use up a budget. */
function ordinaryStepsFor(length: number): number {
  return 1000 + 32 * length
}

/**
 * The steps that the matches made for one request share, so that a hundred patterns that run away cost little more
 * than one. Once it is spent, ordinary patterns still get their answer on all but long texts.
 */
export class RegexBudget {
  #excessSteps = 0

  /** What the matches so far took beyond the needs of ordinary patterns. */
  get excessSteps(): number {
    return this.#excessSteps
  }

  /** How many steps the next match may take. A short text, such as a URL, gets few. Longer ones get fewer a character. */
  stepsAllowedFor(length: number): number {
    if (this.#excessSteps >= SHARED_STEPS) return Math.min(ordinaryStepsFor(length), MAX_STEPS_ONCE_SPENT)
    return Math.min(1_000_000 + 200 * length, 4_000_000 + 8 * length, 20_000_000)
  }

  chargeFinished(steps: number, length: number): void {
    this.#excessSteps += Math.max(0, steps - ordinaryStepsFor(length))
  }

  chargeGivenUp(steps: number): void {
    this.#excessSteps += steps
  }
}
