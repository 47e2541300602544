import { constants } from 'node:buffer'
import { parseJson } from '../../dialects/json/parse.ts'
import type { Position } from '../../dialects/json/syntax-error.ts'
import { decodeTextFile } from '../../dialects/text-file.ts'
import { BadFilesError, type FileProblem, InvalidInputError, SetupError } from '../../model/errors.ts'
import { readUserFile, syntaxProblem } from '../user-file.ts'
import { findEntrySpans, type Span } from './entry-spans.ts'
import { type HarEntry, harEntry } from './read-entry.ts'

const LINE_FEED = 0x0a

/** A browser's HAR export. Its entries are parsed one at a time, each time that they are asked for. */
export class HarFile {
  private constructor(
    private readonly file: string,
    private readonly json: Buffer,
    readonly spans: readonly Span[],
  ) {}

  /** Throws a `SetupError` for a file that is no HAR. */
  static async open(file: string): Promise<HarFile> {
    const bytes = await readUserFile('HAR file', file)
    if (/^(?:504b0304|1f8b)/.test(bytes.toString('hex', 0, 4)))
      throw new SetupError(`${file} is compressed; unpack it first`)
    const fitsAString = bytes.length <= constants.MAX_STRING_LENGTH
    try {
      const isWide = bytes.subarray(0, 4).includes(0)
      const json = isWide && fitsAString ? Buffer.from(decodeTextFile(bytes)) : bytes
      const spans = findEntrySpans(json)
      if (spans) return new HarFile(file, json, spans)
      // For the sake of the parser's message, which says where the text goes wrong.
      if (fitsAString) parseJson(decodeTextFile(bytes), 'strict')
    } catch (error) {
      throw new BadFilesError([syntaxProblem(file, error)])
    }
    throw new SetupError(`${file} is not a HAR file, or is cut short: it has no complete list \`log.entries\``)
  }

  /** Throws a `BadFilesError`. */
  entry(index: number): HarEntry {
    const { start, end } = this.spans[index] as Span
    const pointer = `/log/entries/${index}`
    if (end - start > constants.MAX_STRING_LENGTH) {
      throw this.#refusal(start, [
        { pointer, message: `this entry is over the limit of ${constants.MAX_STRING_LENGTH} bytes` },
      ])
    }
    try {
      return harEntry.parse(parse(decodeTextFile(this.json.subarray(start, end))))
    } catch (error) {
      if (error instanceof InvalidInputError) {
        throw this.#refusal(
          start,
          error.problems.map((one) => ({ ...one, pointer: pointer + one.pointer })),
        )
      }
      const { line, column, ...problem } = syntaxProblem(this.file, error)
      const base = this.#positionAt(start)
      throw new BadFilesError([
        { ...problem, line: base.line + line - 1, column: column + (line === 1 ? base.column - 1 : 0) },
      ])
    }
  }

  #refusal(offset: number, problems: Omit<FileProblem, 'file'>[]): BadFilesError {
    const place = { file: this.file, ...this.#positionAt(offset) }
    return new BadFilesError(problems.map((problem) => ({ ...place, ...problem })))
  }

  /** The column is in bytes, since a line may be too long to decode. */
  #positionAt(offset: number): Position {
    let [line, lineStart] = [1, 0]
    for (let at = this.json.indexOf(LINE_FEED); at >= 0 && at < offset; at = this.json.indexOf(LINE_FEED, at + 1)) {
      line++
      lineStart = at + 1
    }
    return { line, column: offset - lineStart + 1 }
  }
}

/** The spelling of numbers does not matter here, so our own parser is only for what the native one refuses. */
function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return parseJson(text, 'file')
  }
}
