import type { MockRequest } from '../model/request.ts'
import type { InnerServices } from '../model/services.ts'
import type { Scope } from './scope.ts'
import { Stopwatch } from './stopwatch.ts'
import type { TemplateValue } from './values.ts'

/** A step is a tag, an argument, a list's item or some characters read. */
const MAX_STEPS = 2_000_000
/** For work that steps underrate, such as a slow regex in a loop. Other requests wait while a template renders. */
const MAX_MILLIS = 700
/** A short render never reads the clock. */
const STEPS_BEFORE_TIMING = 30
const STEPS_BETWEEN_TIMINGS = 10

/** A compiled run of text and tags. */
export type Renderer = (scope: Scope) => string

/** The state of one render, and its limits. */
export class Rendering {
  /** What `assign` and its kin have stored. */
  variables: Map<string, TemplateValue> | undefined
  /** The inline partials in reach. */
  partials: ReadonlyMap<string, Renderer> | undefined
  partialDepth = 0
  #steps = 0
  #nextTiming = STEPS_BEFORE_TIMING
  #stopwatch: Stopwatch | undefined

  constructor(
    readonly services: InnerServices,
    readonly request: MockRequest | undefined,
    private readonly maxOutputBytes: number,
  ) {}

  spend(steps: number): void {
    this.#steps += steps
    if (this.#steps > MAX_STEPS) throw new Error(`rendering takes more than the limit of ${MAX_STEPS} steps`)
    if (this.#steps < this.#nextTiming) return
    this.#nextTiming = this.#steps + STEPS_BETWEEN_TIMINGS
    this.#stopwatch ??= new Stopwatch(() => this.services.now())
    if (this.#stopwatch.millisWorked() > MAX_MILLIS) {
      throw new Error(`rendering takes more than the limit of ${MAX_MILLIS} ms of processor time`)
    }
  }

  reserve(length: number): void {
    if (length > this.maxOutputBytes) {
      throw new Error(
        `the output is over the limit of ${this.maxOutputBytes} bytes; raise it with --max-template-output`,
      )
    }
  }

  /** Lengths are checked in characters along the way, since counting bytes would copy the text each time. */
  checkBytes(output: string): void {
    if (output.length * 3 > this.maxOutputBytes) this.reserve(Buffer.byteLength(output))
  }
}
