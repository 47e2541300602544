import {
  defaultFieldResolver,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  getNullableType,
  isLeafType,
  isListType,
} from 'graphql'
import type { Run, SelectedField, Selection } from './selected-fields.ts'

/** The JSON of a field that describes the schema. The library's resolvers give the values; the limits are ours. */
export function introspect(run: Run, parentType: GraphQLObjectType, source: unknown, field: SelectedField): string {
  const { name, type, resolve = defaultFieldResolver } = field.definition
  // These resolvers read nothing else.
  const info = { schema: run.schema, parentType, fieldName: name } as GraphQLResolveInfo
  return complete(run, type, resolve(source, field.arguments, undefined, info), field.selection)
}

function complete(run: Run, declared: GraphQLOutputType, value: unknown, selection: Selection): string {
  const { dice } = run
  dice.countSteps(2)
  if (value === undefined || value === null) return 'null'
  const type = getNullableType(declared)
  if (isLeafType(type)) return dice.counted(JSON.stringify(type.serialize(value)))
  if (isListType(type)) return `[${(value as unknown[]).map((item) => complete(run, type.ofType, item, selection))}]`
  const owner = type as GraphQLObjectType
  return `{${selection.fieldsOf(owner).map((field) => dice.counted(`"${field.key}":`) + introspect(run, owner, value, field))}}`
}
