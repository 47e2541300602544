import {
  buildASTSchema,
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  isExecutableDefinitionNode,
  Kind,
  parse,
  specifiedDirectives,
  validateSchema,
  visit,
} from 'graphql'
import { validateSDL } from 'graphql/validation/validate.js'
import { TextFileError } from '../../../dialects/text-file.ts'
import { reasonOf } from '../../../store/folder/disk-errors.ts'
import { readTextFile } from '../../../store/folder/mapping-file.ts'

export interface SchemaFault {
  message: string
  line?: number
  column?: number
}

/** A schema, or else all that is wrong with it. */
export interface ReadSchema {
  schema?: GraphQLSchema
  faults: SchemaFault[]
  /** Whether the text has nothing but operations and fragments. */
  holdsOperations?: boolean
}

export function readSchemaFile(path: string): ReadSchema {
  let text: string
  try {
    text = readTextFile(path)
  } catch (error) {
    if (error instanceof TextFileError) return { faults: [{ message: error.reason, ...error.position }] }
    return { faults: [{ message: `cannot be read: ${reasonOf(error)}` }] }
  }
  return readSchema(text)
}

export function readSchema(text: string): ReadSchema {
  try {
    const document = withoutForeignDirectives(parse(text))
    if (document.definitions.every(isExecutableDefinitionNode)) {
      return { faults: [{ message: 'this holds queries, not a schema', line: 1, column: 1 }], holdsOperations: true }
    }
    // `buildASTSchema` makes the same checks, but does not say where they failed.
    const inText = validateSDL(document)
    if (inText.length > 0) return { faults: inText.map(faultOf) }
    const schema = buildASTSchema(document, { assumeValidSDL: true })
    const faults = validateSchema(schema).map(faultOf)
    return faults.length > 0 ? { faults } : { schema, faults }
  } catch (error) {
    if (error instanceof RangeError) return { faults: [{ message: 'this is nested too deeply' }] }
    if (!(error instanceof GraphQLError)) throw error
    return { faults: [faultOf(error)] }
  }
}

/** Frameworks declare directives such as `@key` and `@aws_iam` for their users. They have no bearing on the data. */
function withoutForeignDirectives(document: DocumentNode): DocumentNode {
  const own = document.definitions.flatMap((node) => (node.kind === Kind.DIRECTIVE_DEFINITION ? node.name.value : []))
  const known = new Set([...own, ...specifiedDirectives.map(({ name }) => name)])
  return visit(document, { Directive: ({ name }) => (known.has(name.value) ? undefined : null) })
}

/** Of two places that clash, the later is the likelier slip. */
function faultOf({ message, locations }: GraphQLError): SchemaFault {
  return { message, ...locations?.at(-1) }
}
