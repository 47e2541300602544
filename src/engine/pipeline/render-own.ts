import { printJacksonJson } from '../../dialects/json/print.ts'
import { SetupError } from '../../model/errors.ts'
import { HeaderList } from '../../model/headers.ts'
import type { ResponseDefinition } from '../../model/mapping.ts'
import { NO_BYTES } from '../../model/plain-responses.ts'
import type { MockResponse, StreamedBody } from '../../model/response.ts'
import type { BodyFile, BodyFiles } from '../../model/services.ts'

/** Renders a definition's own status, headers and body. */
export async function renderOwn(definition: ResponseDefinition, files: BodyFiles): Promise<MockResponse> {
  const response = renderInline(definition)
  if (!needsFile(definition)) return response
  const file = await files.open(definition.bodyFileName as string)
  if (!file) throw new SetupError(`The body file ${JSON.stringify(definition.bodyFileName)} is not in __files.`)
  return { ...response, body: contentOf(file), source: 'file' }
}

/** Renders all that a definition holds itself: everything but a body file. */
export function renderInline(definition: ResponseDefinition): MockResponse<Buffer> {
  const { status = 200, statusMessage, headers, fault } = definition
  if (typeof status !== 'number')
    throw new SetupError(`The status ${status} is a template, but templating is not on for this stub.`)
  return { status, statusMessage, headers: HeaderList.from(headers), body: inlineBody(definition) ?? NO_BYTES, fault }
}

export function needsFile({ bodyFileName, body, jsonBody, base64Body }: ResponseDefinition): boolean {
  return Boolean(bodyFileName) && body === undefined && jsonBody === undefined && base64Body === undefined
}

export function contentOf(file: BodyFile): Buffer | StreamedBody {
  return file.bytes ?? { stream: file.stream(), length: file.size }
}

function inlineBody({ body, jsonBody, base64Body }: ResponseDefinition): Buffer | undefined {
  if (body !== undefined) return Buffer.from(body)
  if (jsonBody !== undefined) return Buffer.from(printJacksonJson(jsonBody))
  return base64Body === undefined ? undefined : Buffer.from(base64Body, 'base64')
}
