import { printIndentedJson } from '../../dialects/json/print.ts'
import { JsonSyntaxError } from '../../dialects/json/syntax-error.ts'
import { asFindings, type Finding } from '../../engine/compiled-stub.ts'
import { reviewStub } from '../../engine/review/review-stub.ts'
import type { Space } from '../../engine/space.ts'
import { InvalidInputError } from '../../model/errors.ts'
import type { Stub } from '../../model/mapping.ts'
import { completeStub, stubMapping } from '../../model/read/read-mapping.ts'
import { Reading } from '../../model/read/reading.ts'
import type { ParsedText } from '../../store/folder/file-format.ts'
import { parseJsonFile } from '../../store/folder/json-format.ts'
import { sampleRequest } from './sample-request.ts'
import type { Remark, StubCheck, StubSave, StubSource } from './views.ts'

/** Finding a line takes a pass over the text. */
const MAX_REMARKS = 50
const TEXT_AFTER_END = 'this comes after the end of the stub; check the braces before it'

/** A stub as the editor shows it. The id is left out, so that the text also serves for a copy. */
export function sourceOf({ id, uuid, ...mapping }: Stub): StubSource {
  return { text: `${printIndentedJson(mapping)}\n`, sample: sampleRequest(mapping.request) }
}

/** All that the server would say of a stub, without adding it. */
export async function checkStub(space: Space, text: string): Promise<StubCheck> {
  const parsed = parse(text)
  if ('message' in parsed) return { isAccepted: false, remarks: [parsed] }
  const formatted = `${printIndentedJson(parsed.value)}\n`
  const reading = new Reading()
  const remarksOn = (findings: readonly Finding[]): Remark[] =>
    [...findings, ...asFindings('warning', '', reading.warnings)]
      .slice(0, MAX_REMARKS)
      .map(({ severity, pointer, message }) => ({ severity, message, ...parsed.locate(pointer) }))
  try {
    const stub = await space.engine.compiler.compile(completeStub(stubMapping.parse(parsed.value, reading)))
    const remarks = remarksOn(await reviewStub(space, stub))
    return { isAccepted: true, remarks, formatted, sample: sampleRequest(stub.mapping.request) }
  } catch (error) {
    if (!(error instanceof InvalidInputError)) throw error
    return { isAccepted: false, remarks: remarksOn(asFindings('error', '', error.problems)), formatted }
  }
}

export function saveStubText({ admin }: Space, { text, id, toDisk }: StubSave): Promise<Stub> {
  const parsed = parse(text)
  if ('message' in parsed) {
    const message = `${parsed.message} (line ${parsed.line}, column ${parsed.column})`
    throw new InvalidInputError([{ pointer: '', message }])
  }
  const mapping = { ...stubMapping.parse(parsed.value), ...(toDisk && { persistent: true }) }
  return id === undefined ? admin.addStub(mapping) : admin.editStub(id, mapping)
}

/** As lenient as for a file, except that text which would be dropped is an error. */
function parse(text: string): ParsedText | Remark {
  try {
    const parsed = parseJsonFile(text)
    return parsed.ignoredText ? { severity: 'error', message: TEXT_AFTER_END, ...parsed.ignoredText } : parsed
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error
    return { severity: 'error', message: error.reason, line: error.line, column: error.column }
  }
}
