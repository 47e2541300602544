import { memberOf } from '../../dialects/json/value.ts'
import type { StubMapping } from '../mapping.ts'
import { listOf } from './collections.ts'
import { object } from './object.ts'
import { mappingFields, mappingWith, stubMapping } from './read-mapping.ts'
import { either, Reader } from './reader.ts'
import { hasMembers } from './reading.ts'

const stubList = object<{ mappings: StubMapping[] }>(
  { mappings: listOf(stubMapping).about('Several stubs. Among equals, the last one wins.') },
  // WireMock lets the fields of a stub stand beside the list, where they do nothing.
  { required: ['mappings'], ignored: ['$schema', 'meta', 'importOptions', ...Object.keys(mappingFields)] },
)
  .withSchema({ patternProperties: { '^(\\$schema|meta)$': {} } })
  .refine(({ mappings }) => mappings)

const oneStub = mappingWith(['meta'])

const loneStub = new Reader<StubMapping>(
  (input, reading) =>
    Array.isArray(input)
      ? reading.refuse('a file cannot be a bare list; write { "mappings": [ … ] }')
      : oneStub.read(input, reading),
  oneStub.describe,
)

/** What a file under `mappings/` holds: a list of stubs, or one. They have ids only if the file gives them. */
export const mappingFile: Reader<StubMapping[] | StubMapping> = either(
  (input) => hasMembers(input) && memberOf(input, 'mappings') !== undefined,
  stubList,
  loneStub,
)
