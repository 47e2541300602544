import type { Position } from '../dialects/json/syntax-error.ts'

/** A template that does not compile, or that failed while it was rendered. Its message is enough: show no stack. */
export class TemplateError extends Error {
  override readonly name: string = 'TemplateError'
  readonly line: number
  readonly column: number

  /** @param template Which template it is, such as `/body` or a file's path. */
  constructor(
    readonly reason: string,
    { line, column }: Position,
    template?: string,
  ) {
    super(`template error${template ? ` in ${template}` : ''} at line ${line}, column ${column}: ${reason}`)
    this.line = line
    this.column = column
  }
}

/** Throws `error` again. A TemplateError gains the name of the template that it is in. */
export function rethrowWithin(template: string, error: unknown): never {
  throw error instanceof TemplateError ? new TemplateError(error.reason, error, template) : error
}
