/** One entry of the admin API's `errors` list. Clients act on the codes, so they are WireMock's. */
export interface ErrorEntry {
  code: number
  title: string
  detail?: string
  source?: { pointer: string }
}

/** An admin call that was refused, with the HTTP status that says so. */
export class AdminError extends Error {
  override readonly name: string = 'AdminError'

  constructor(
    readonly status: number,
    readonly errors: ErrorEntry[],
  ) {
    super(errors.map(({ title, detail }) => (detail ? `${title}: ${detail}` : title)).join('\n'))
  }
}

/** Something wrong at one place in a JSON document. */
export interface Problem {
  /** A JSON pointer; empty for the whole document. */
  pointer: string
  /** The cause and, where we can guess it, the fix: "unknown field `urlpath`; did you mean `urlPath`?" */
  message: string
}

const INVALID_INPUT = 10

/** A mapping, pattern or other document that cannot be used, with all that is wrong with it. */
export class InvalidInputError extends AdminError {
  override readonly name: string = 'InvalidInputError'

  constructor(readonly problems: Problem[]) {
    super(
      422,
      problems.map(({ pointer, message }) => ({
        code: INVALID_INPUT,
        title: pointer ? `Invalid input at ${pointer}` : 'Invalid input',
        detail: message,
        source: { pointer },
      })),
    )
  }

  /** The same problems, as seen from a document that holds this one at `pointer`. */
  within(pointer: string): InvalidInputError {
    return new InvalidInputError(this.problems.map((problem) => ({ ...problem, pointer: pointer + problem.pointer })))
  }
}

/** The pointer to a member or item of what `pointer` points at. */
export function pointerTo(pointer: string, key: string | number): string {
  return `${pointer}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`
}

/** Something wrong in a file of the root folder. */
export interface FileProblem {
  /** Relative to the root folder, with forward slashes. */
  file: string
  line?: number
  column?: number
  pointer?: string
  message: string
}

/** `mappings/a.json:3:5 at /request/urlpath: unknown field …`, which editors and terminals turn into a link. */
export function describeFileProblem({ file, line, column, pointer, message }: FileProblem): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(':')
  return `${place}${pointer ? ` at ${pointer}` : ''}: ${message}`
}

/** A fault in how the server is set up (a taken port, a missing body file). Its message is enough: show no stack. */
export class SetupError extends Error {
  override readonly name: string = 'SetupError'
}

/** Files that cannot be loaded, all reported together. */
export class BadFilesError extends SetupError {
  override readonly name: string = 'BadFilesError'

  constructor(readonly problems: FileProblem[]) {
    super(problems.map(describeFileProblem).join('\n'))
  }
}

/** The message of whatever was thrown. No `instanceof`, since errors may come from another realm. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message
  return typeof message === 'string' ? message : String(thrown)
}

/** The code of a system error, such as `ENOENT`; empty for any other. */
export function codeOf(thrown: unknown): string {
  return (thrown as NodeJS.ErrnoException | undefined)?.code ?? ''
}
