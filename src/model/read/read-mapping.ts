import { randomUUID } from 'node:crypto'
import type { JsonObject } from '../../dialects/json/value.ts'
import { type ListenerDefinition, REQUEST_PHASES, type Stub, type StubImport, type StubMapping } from '../mapping.ts'
import { listOf, recordOf, setOf } from './collections.ts'
import { jsonObject, jsonObjectWithoutNulls } from './json.ts'
import { type Fields, object } from './object.ts'
import { requestPattern } from './read-request-pattern.ts'
import { responseDefinition } from './read-response.ts'
import { either, named, type Reader } from './reader.ts'
import { hasMembers } from './reading.ts'
import { choice, flag, integer, text, uuid } from './scalars.ts'

type ImportOptions = NonNullable<StubImport['importOptions']>

/**
 * Checks the shape of a mapping and gives it as WireMock echoes it, with a new id if it had none. The result shares
 * nothing mutable with the input. Throws `InvalidInputError` with all that is wrong.
 */
export function readMapping(input: unknown): Stub {
  return completeStub(stubMapping.parse(input))
}

/** Reads the body of an import, and fills in the options that it leaves out. */
export function readStubImport(input: unknown): { mappings: Stub[]; importOptions: Required<ImportOptions> } {
  const { mappings, importOptions } = stubImport.parse(input)
  return {
    mappings: mappings.map((mapping) => completeStub(mapping)),
    importOptions: { duplicatePolicy: 'OVERWRITE', deleteAllNotInImport: false, ...importOptions },
  }
}

/** Fills in what a checked mapping leaves out. */
export function completeStub(mapping: StubMapping, id: string = mapping.id ?? newId()): Stub {
  // Spread between the two, the mapping keeps its own order of fields, and the id comes first.
  const stub = { id, ...mapping, uuid: id } as Stub
  stub.id = id
  stub.request ??= { method: 'ANY' }
  stub.response ??= { status: 200 }
  return stub
}

export function newId(): string {
  // Node joins an id from some twenty pieces, which all stay in memory until something like this flattens them.
  return randomUUID().toLowerCase()
}

const actionFields = {
  name: text.withSchema({ examples: ['webhook'] }).about('The name of the listener.'),
  parameters: jsonObject.about('What the listener is given.'),
}

const listener = object<ListenerDefinition>(
  { ...actionFields, requestPhases: setOf(choice(REQUEST_PHASES)).about('When the listener is called.') },
  { required: ['name'] },
)

const postServeActions = either(
  hasMembers,
  recordOf(jsonObject).refine((byName) => Object.entries(byName).map(([name, parameters]) => ({ name, parameters }))),
  listOf(object<{ name: string; parameters?: JsonObject }>(actionFields, { required: ['name'] })),
)

export const mappingFields: Fields<StubMapping> = {
  id: uuid.about('Identifies the stub in the admin API. One is made if it is left out.'),
  uuid: uuid.withSchema({ doNotSuggest: true }).about('An older name for `id`.'),
  name: text.about('A label for people.'),
  request: named('request', () => requestPattern).about(
    'Which requests the stub answers. All that is given must hold.',
  ),
  response: named('response', () => responseDefinition).about('What the stub answers.'),
  priority: integer.about('Among stubs that match, the lowest number wins, and then the newest. The default is 5.'),
  persistent: flag.about('Writes changes that are made through the admin API to the file.'),
  scenarioName: text.about('The scenario (a state machine) that the stub belongs to.'),
  requiredScenarioState: text.about('The stub matches only in this state. A scenario begins in `Started`.'),
  newScenarioState: text.about('The state that the scenario moves to when the stub is served.'),
  postServeActions: postServeActions.about('An older form of `serveEventListeners`.'),
  serveEventListeners: listOf(listener).about('What else to do when the stub is served, such as calling a webhook.'),
  metadata: jsonObjectWithoutNulls.about('Any data, by which the admin API can find and remove stubs.'),
}

/** Of `id` and `uuid`, the later one counts. */
function mergeIds(mapping: StubMapping): StubMapping {
  if (mapping.uuid === undefined || mapping.uuid === mapping.id) return mapping
  const later = Object.keys(mapping).findLast((key) => key === 'id' || key === 'uuid') as 'id' | 'uuid'
  return { ...mapping, id: mapping[later] }
}

const IN_THE_REQUEST = 'it belongs inside `request`'
const IN_THE_RESPONSE = 'it belongs inside `response`'
const A_NOTE = 'keep notes in `name` or `metadata`'

/** A mapping that may carry some more fields, which mean nothing. */
export function mappingWith(ignored: string[]): Reader<StubMapping> {
  const describeIgnored = (name: string): [string, JsonObject] => [`^${name.replace('$', '\\$')}$`, {}]
  const written = ['$schema', 'insertionIndex', ...ignored]
  return object(mappingFields, {
    aliases: { serveEventListenerDefinitions: 'serveEventListeners' },
    ignored: [...written, 'dirty', 'inScenario', 'independentOfScenarioState'],
    advice: {
      mappings: 'several stubs are added with an import',
      ...{ method: IN_THE_REQUEST, url: IN_THE_REQUEST, urlPath: IN_THE_REQUEST },
      ...{ status: IN_THE_RESPONSE, body: IN_THE_RESPONSE, transformers: IN_THE_RESPONSE },
      ...{ comment: A_NOTE, description: A_NOTE },
    },
  })
    .withSchema({ patternProperties: Object.fromEntries(written.map(describeIgnored)) })
    .refine(mergeIds)
}

export const stubMapping = named('mapping', () => mappingWith([]))

const stubImport = object<StubImport>(
  {
    mappings: listOf(stubMapping),
    importOptions: object<ImportOptions>({
      duplicatePolicy: choice(['OVERWRITE', 'IGNORE']),
      deleteAllNotInImport: flag,
    }),
  },
  { required: ['mappings'], lenient: true },
)
