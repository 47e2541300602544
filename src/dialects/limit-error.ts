import { DialectError } from './dialect-error.ts'

/** A document that is too much for its parser, as opposed to one that is malformed. */
export class LimitError extends DialectError {
  override readonly name = 'LimitError'
}

/** A parser whose callers rely on its own kind of error gives the limit as the cause. */
export function isPastLimit(error: unknown): boolean {
  return error instanceof LimitError || (error instanceof DialectError && error.cause instanceof LimitError)
}
