import { locatePointer } from '../../dialects/json/locate.ts'
import { parseJson } from '../../dialects/json/parse.ts'
import type { Position } from '../../dialects/json/syntax-error.ts'
import type { JsonValue } from '../../dialects/json/value.ts'
import { decodeTextFile } from '../../dialects/text-file.ts'
import {
  BadFilesError,
  describeFileProblem,
  type FileProblem,
  InvalidInputError,
  type Problem,
} from '../../model/errors.ts'
import type { Log } from '../../model/services.ts'
import { readUserFile, syntaxProblem } from '../user-file.ts'
import { compileRules, type Matchers, type RecordingRules } from './compile-rules.ts'

interface Document {
  value: JsonValue
  locate(pointer: string): Position
}

/** Reads a rules file. Throws a `BadFilesError` with the line of each fault. */
export async function loadRules(file: string, matchers: Matchers, log: Log): Promise<RecordingRules> {
  const document = await parse(file, await readUserFile('rules file', file))
  const place = (problem: Problem): FileProblem => ({ file, ...document.locate(problem.pointer), ...problem })
  try {
    const { rules, warnings } = await compileRules(document.value ?? {}, matchers)
    for (const warning of warnings) log.warn(describeFileProblem(place(warning)))
    return rules
  } catch (error) {
    throw error instanceof InvalidInputError ? new BadFilesError(error.problems.map(place)) : error
  }
}

async function parse(file: string, bytes: Buffer): Promise<Document> {
  try {
    const text = decodeTextFile(bytes)
    if (/\.json$/i.test(file)) return { value: parseJson(text, 'file'), locate: (at) => locatePointer(text, at) }
    const { YamlFile } = await import('../../dialects/yaml.ts')
    return new YamlFile(text)
  } catch (error) {
    throw new BadFilesError([syntaxProblem(file, error)])
  }
}
