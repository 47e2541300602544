import {
  type GraphQLCompositeType,
  GraphQLError,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNullableType,
  isCompositeType,
  isEnumType,
  isLeafType,
  isListType,
  isNonNullType,
} from 'graphql'
import { printJson } from '../../../dialects/json/print.ts'
import { introspect } from './introspection.ts'
import { type Overrides, type Pin, type PinnedObject, possibleTypes, serialise } from './overrides.ts'
import type { Generate } from './scalars.ts'
import type { Run, SelectedField, Selection } from './selected-fields.ts'

/** What the options decide whatever the schema is. */
export interface Recipe {
  scalar(typeName: string): Generate
  listSize: number
}

const NO_PINS: PinnedObject['fields'] = new Map()

/**
 * Runs operations against made-up data, and writes the JSON as it goes. The library's executor cannot be stopped at a
 * limit: it takes an error for one field's, goes on with the next, and lets no one count `__typename` or introspection.
 */
export class Generator {
  readonly #scalars = new Map<GraphQLLeafType, Generate>()

  constructor(
    readonly schema: GraphQLSchema,
    private readonly recipe: Recipe,
    private readonly overrides: Overrides,
  ) {}

  /** The JSON of `data`. Throws `GraphQLError`. */
  generate(run: Run, root: GraphQLObjectType, selection: Selection): string {
    return this.#object(run, { type: root, fields: NO_PINS }, selection, undefined)
  }

  #object(run: Run, { type, fields }: PinnedObject, selection: Selection, id: unknown): string {
    const members = selection.fieldsOf(type).map((field) => {
      const { name, type: fieldType } = field.definition
      const key = run.dice.counted(`"${field.key}":`)
      if (name.startsWith('__')) return key + introspect(run, type, undefined, field)
      const pin =
        fields.get(name) ??
        this.overrides.get(`${type.name}.${name}`) ??
        (name === 'id' ? echo(fieldType, id) : undefined)
      return key + this.#value(run, fieldType, field, pin, field.arguments.id)
    })
    return `{${members.join()}}`
  }

  /** @param id The argument of that name. It is not handed to the items of a list, which would all be one object. */
  #value(run: Run, declared: GraphQLOutputType, field: SelectedField, pin: Pin | undefined, id?: unknown): string {
    const { dice } = run
    dice.countValue()
    if (pin && 'json' in pin) return dice.counted(printJson(pin.json))
    const type = getNullableType(declared)
    if (isLeafType(type)) return dice.counted(this.#leaf(run, type))
    if (isListType(type)) {
      const size = this.#hasNoValues(type.ofType) ? 0 : this.recipe.listSize
      const pins = pin && 'items' in pin ? pin.items : Array.from<undefined>({ length: size })
      return `[${pins.map((item) => this.#value(run, type.ofType, field, item)).join()}]`
    }
    if (pin && 'candidates' in pin) return this.#object(run, dice.pick(pin.candidates), field.selection, id)

    const types = possibleTypes(this.schema, type as GraphQLCompositeType)
    if (types.length > 0) return this.#object(run, { type: dice.pick(types), fields: NO_PINS }, field.selection, id)
    if (!isNonNullType(declared)) return 'null'
    throw new GraphQLError(`No type implements ${type}, so the field "${field.key}" can have no value.`)
  }

  #leaf({ dice }: Run, type: GraphQLLeafType): string {
    const pin = this.overrides.get(type.name)
    if (pin && 'json' in pin) return printJson(pin.json)
    if (isEnumType(type)) return `"${dice.pick(type.getValues()).name}"`
    const generate = this.#scalars.get(type) ?? this.recipe.scalar(type.name)
    this.#scalars.set(type, generate)
    return JSON.stringify(generate(dice))
  }

  #hasNoValues(declared: GraphQLOutputType): boolean {
    const type = getNullableType(declared)
    return isCompositeType(type) && possibleTypes(this.schema, type).length === 0
  }
}

/** An argument as the value of a field, if it fits the field's type. */
function echo(declared: GraphQLOutputType, argument: unknown): Pin | undefined {
  const type = getNullableType(declared)
  const isScalar = typeof argument === 'string' || typeof argument === 'number'
  const json = isScalar && isLeafType(type) ? serialise(type, argument) : undefined
  return json === undefined ? undefined : { json }
}
