import { tryParseJson } from '../../dialects/json/parse.ts'
import { entriesOf, type JsonValue, objectFrom } from '../../dialects/json/value.ts'
import { transformRecorded } from '../../engine/recorded-stubs.ts'
import type { Space } from '../../engine/space.ts'
import { HeaderList } from '../../model/headers.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import type { ResponseDefinition } from '../../model/mapping.ts'
import { readMapping } from '../../model/read/read-mapping.ts'
import type { MultiValuePattern, RequestPattern, ValuePattern } from '../../model/request-pattern.ts'
import { patternFor } from '../../recording/recorded-request.ts'
import { definitionFor } from '../../recording/recorded-response.ts'
import { sourceOf } from './editing.ts'
import { protocolOf } from './protocols.ts'
import { asTestRequest } from './test-request.ts'
import type { Protocol, StubSource } from './views.ts'

const JSON_TYPE = { 'Content-Type': 'application/json' }

// This transformer leaves other requests alone.
const BY_MEANING = { transformers: ['graphql-stub-transformer'] }

/** What a stub for a miss answers until it has been edited. */
const BLANK_RESPONSES: Record<Protocol | 'HTTP', ResponseDefinition> = {
  HTTP: { status: 200, headers: JSON_TYPE, jsonBody: {} },
  GraphQL: { status: 200, headers: JSON_TYPE, jsonBody: { data: {} } },
  gRPC: { status: 200, headers: { 'grpc-status-name': 'OK' }, jsonBody: {} },
}

/** A stub that matches a request of the journal, made as a recording would make it, and then tidied for editing. */
export async function draftStub(space: Space, entry: JournalEntry): Promise<StubSource> {
  const { request, response, stub } = entry
  const protocol = protocolOf(request)
  const hasReply = (stub !== undefined || response.source === 'proxy') && !response.isCut
  const recorded = readMapping({
    request: await patternFor(request, protocol === 'gRPC' ? { requestBodyPattern: { matcher: 'equalToJson' } } : {}),
    response: hasReply ? await definitionFor(response) : BLANK_RESPONSES[protocol ?? 'HTTP'],
    // It is to win over the stub that served.
    priority: stub?.priority,
  })
  const { name, ...draft } =
    protocol === 'gRPC' ? recorded : await transformRecorded(space, BY_MEANING, entry, recorded)
  const { text } = sourceOf({
    name: name || undefined,
    ...draft,
    request: tidyPattern(draft.request),
    response: tidyResponse(draft.response),
  })
  return { text, sample: asTestRequest(request) }
}

function tidyPattern({ method, queryParameters, bodyPatterns, ...rest }: RequestPattern): RequestPattern {
  const query = queryParameters && entriesOf(queryParameters).map(([name, value]) => [name, unlisted(value)] as const)
  return { method, ...rest, queryParameters: query && objectFrom(query), bodyPatterns: bodyPatterns?.map(tidyBody) }
}

function unlisted(pattern: MultiValuePattern): MultiValuePattern {
  return 'hasExactly' in pattern && pattern.hasExactly.length === 1 ? (pattern.hasExactly[0] as ValuePattern) : pattern
}

function tidyBody(pattern: ValuePattern): ValuePattern {
  if ('equalTo' in pattern && !pattern.caseInsensitive) return { equalTo: pattern.equalTo }
  const json = 'equalToJson' in pattern ? documentIn(pattern.equalToJson) : undefined
  return json ? { ...pattern, equalToJson: json } : pattern
}

function tidyResponse({ body, ...rest }: ResponseDefinition): ResponseDefinition {
  const isJson = HeaderList.from(rest.headers).get('content-type')?.includes('json')
  const jsonBody = isJson ? documentIn(body) : undefined
  return jsonBody ? { ...rest, jsonBody } : { ...rest, body }
}

/** The object or array that a string spells, which is far easier to edit than the string. */
function documentIn(text: JsonValue | undefined): JsonValue | undefined {
  return typeof text === 'string' && /^\s*[[{]/.test(text) ? tryParseJson(text, 'strict') : undefined
}
