import { readFile } from 'node:fs/promises'
import { JsonSyntaxError } from '../dialects/json/syntax-error.ts'
import { TextFileError } from '../dialects/text-file.ts'
import { type FileProblem, messageOf, SetupError } from '../model/errors.ts'

const REASONS: Record<string, string | undefined> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  ERR_FS_FILE_TOO_LARGE: 'it is over the limit of 2 GiB',
}

/** Reads a file that was named on the command line. @param what Such as "rules file". */
export function readUserFile(what: string, path: string): Promise<Buffer> {
  return readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw new SetupError(`Cannot read the ${what} ${path}: ${REASONS[error.code ?? ''] ?? messageOf(error)}`)
  })
}

/** A fault of encoding or syntax, with its place. Any other error is thrown on. */
export function syntaxProblem(file: string, error: unknown): FileProblem & { line: number; column: number } {
  if (error instanceof JsonSyntaxError) return { file, line: error.line, column: error.column, message: error.reason }
  if (error instanceof TextFileError) return { file, ...error.position, message: error.reason }
  throw error
}
