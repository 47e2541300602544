import type { JsonObject } from '../dialects/json/value.ts'
import { mappingFile } from './read/read-mapping-file.ts'

/** The JSON Schema of a file under `mappings/`, with which editors complete and check it. */
export function mappingFileSchema(): JsonObject {
  const definitions = new Map<string, JsonObject>()
  const file = mappingFile.describe(definitions)
  return {
    // Draft 7 is the newest that every editor understands.
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Stubwire mapping file',
    description: 'One stub, or several under `mappings`.',
    ...file,
    definitions: Object.fromEntries(definitions),
  }
}
