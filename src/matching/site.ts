import { DialectError } from '../dialects/dialect-error.ts'
import { compileJavaRegex, type JavaRegex } from '../dialects/regex/java-regex.ts'
import { InvalidInputError, type Problem, pointerTo } from '../model/errors.ts'

/** A place in the pattern that is being compiled. What is wrong anywhere in it is collected, to be reported at once. */
export class Site {
  constructor(
    readonly pointer = '',
    readonly problems: Problem[] = [],
    readonly warnings: Problem[] = [],
  ) {}

  at(key: string | number): Site {
    return new Site(pointerTo(this.pointer, key), this.problems, this.warnings)
  }

  refuse(message: string): void {
    this.problems.push({ pointer: this.pointer, message })
  }

  warn(message: string): void {
    this.warnings.push({ pointer: this.pointer, message })
  }

  /** Refuses this place if `error` is a dialect's complaint about it. Any other error is ours, and is thrown on. */
  blame(error: unknown): void {
    if (!(error instanceof DialectError)) throw error
    this.refuse(error.message)
  }

  /** Compiles a regular expression as WireMock's matchers do, and warns if it can run away. */
  compileRegex(source: string): JavaRegex {
    const regex = compileJavaRegex(source, { dotAll: true })
    if (regex.risky) this.warnOfRiskyRegex(source)
    return regex
  }

  warnOfRiskyRegex(source: string): void {
    this.warn(`the regular expression \`${source}\` can take very long; a match that has to be stopped counts as none`)
  }

  throwIfRefused(): void {
    if (this.problems.length > 0) throw new InvalidInputError(this.problems)
  }
}
