import { readFileSync } from 'node:fs'
import { JsonSyntaxError } from '../../dialects/json/syntax-error.ts'
import { isJsonObject, type JsonValue } from '../../dialects/json/value.ts'
import { decodeTextFile, TextFileError } from '../../dialects/text-file.ts'
import { codeOf, type FileProblem, InvalidInputError, type Problem } from '../../model/errors.ts'
import type { StubMapping } from '../../model/mapping.ts'
import { mappingFile } from '../../model/read/read-mapping-file.ts'
import { Reading } from '../../model/read/reading.ts'
import { isMissing, reasonOf } from './disk-errors.ts'
import type { FileFormat, ParsedText } from './file-format.ts'

/** What a sound file holds. */
export interface FileContent {
  parsed: ParsedText
  mappings: StubMapping[]
  /** Whether they stand in a `mappings` list. */
  listed: boolean
}

/** There is no content if the file has problems, is gone, or is not meant as a mapping. */
export interface FileReport {
  content?: FileContent
  problems: FileProblem[]
  warnings: FileProblem[]
}

/** Finding a line takes a pass over the file, so a flood of problems gets pointers alone. */
const MAX_LOCATED_PROBLEMS = 100

const STRAY_YAML = 'skipped, since it has no `request` or `mappings` at the top level'
const MEANT_AS_MAPPING = /^(?:\{\s*)?["']?(?:request|mappings)["']?\s*:/m

export function isYaml(file: string): boolean {
  return file.endsWith('.yaml') || file.endsWith('.yml')
}

export function readTextFile(path: string): string {
  // Node reads UTF-8 in one native call. Any other encoding, and any damage, shows as one of these characters.
  const text = readFileSync(path, { encoding: 'utf8' })
  return /[\0\ufeff\ufffd]/.test(text) ? decodeTextFile(readFileSync(path)) : text
}

/**
 * Reads and checks one file. WireMock passes over YAML, so a folder may well hold some that is no mapping, or is not
 * even sound; unless the file `heldStubs` before, that is only a warning.
 */
export function readMappingFile(file: string, path: string, format: FileFormat, heldStubs: boolean): FileReport {
  let text: string | undefined
  let parsed: ParsedText
  try {
    text = readTextFile(path)
    parsed = format(text)
  } catch (error) {
    if (isMissing(error)) return { problems: [], warnings: [] }
    const problem = problemOf(file, error)
    const mayBeStray = isYaml(file) && !heldStubs && (text !== undefined || error instanceof TextFileError)
    const stray = mayBeStray && !MEANT_AS_MAPPING.test(text ?? readFileSync(path, 'latin1').replaceAll('\0', ''))
    return stray ? skipped(file, `${STRAY_YAML} (and ${problem.message})`) : { problems: [problem], warnings: [] }
  }
  return isYaml(file) && !holdsMappings(parsed.value) ? skipped(file, STRAY_YAML) : check(file, parsed)
}

export function skipped(file: string, message: string): FileReport {
  return { problems: [], warnings: [{ file, message }] }
}

function holdsMappings(value: JsonValue): boolean {
  return isJsonObject(value) && (Object.hasOwn(value, 'request') || Object.hasOwn(value, 'mappings'))
}

function problemOf(file: string, error: unknown): FileProblem {
  if (error instanceof JsonSyntaxError) return { file, line: error.line, column: error.column, message: error.reason }
  if (error instanceof TextFileError) return { file, ...error.position, message: error.reason }
  if (codeOf(error) === '') throw error
  return { file, message: `cannot be read: ${reasonOf(error)}` }
}

function check(file: string, parsed: ParsedText): FileReport {
  const reading = new Reading()
  try {
    const held = mappingFile.parse(parsed.value, reading)
    const warnings = locateAll(file, parsed, reading.warnings)
    if (parsed.ignoredText) {
      const message = 'this comes after the end of the JSON and is not read; several stubs go in { "mappings": [ … ] }'
      warnings.push({ file, ...parsed.ignoredText, message })
    }
    const listed = Array.isArray(held)
    return { content: { parsed, mappings: listed ? held : [held], listed }, problems: [], warnings }
  } catch (error) {
    if (!(error instanceof InvalidInputError)) throw error
    return { problems: locateAll(file, parsed, error.problems), warnings: [] }
  }
}

export function locateAll(file: string, parsed: ParsedText, problems: Problem[]): FileProblem[] {
  return problems.map((problem, index) => ({
    file,
    ...(index < MAX_LOCATED_PROBLEMS && parsed.locate(problem.pointer)),
    ...problem,
  }))
}
