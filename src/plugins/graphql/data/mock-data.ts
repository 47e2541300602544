import type { GraphQLSchema } from 'graphql'
import type { JsonObject } from '../../../dialects/json/value.ts'
import type { ExchangeContext } from '../../../engine/extension.ts'
import { InvalidInputError, type Problem, SetupError } from '../../../model/errors.ts'
import { HeaderList } from '../../../model/headers.ts'
import type { ResponseDefinition } from '../../../model/mapping.ts'
import { seededRandom } from '../../../model/seeded-random.ts'
import { Refusal } from '../query/refusal.ts'
import { REQUESTED_OPERATION } from '../query/requested-operation.ts'
import { DEFAULT_SCHEMA, type SchemaFolder } from '../schema-folder.ts'
import { execute } from './execute.ts'
import { Generator, type Recipe } from './generator.ts'
import { type ReadOptions, readOptions } from './options.ts'
import { compileOverrides } from './overrides.ts'
import { readSchema } from './read-schema.ts'
import { compileScalars } from './scalars.ts'

/** One stub's options, made ready. */
interface Prepared {
  options: ReadOptions
  recipe: Recipe
  inlineSchema: GraphQLSchema | undefined
  /** For the schema as it was when last used. */
  generator?: Generator
}

const DEFAULT_LIST_SIZE = 3
const PARAMETERS = '/response/transformerParameters'
const NO_PARAMETERS: JsonObject = {}

/** The transformer that answers any valid query with generated data. */
export class MockData {
  readonly #prepared = new WeakMap<JsonObject, Prepared>()

  constructor(private readonly schemas: SchemaFolder) {}

  /** Throws `InvalidInputError` for bad options. A schema that is missing is only reported, since it may yet come. */
  check({ transformerParameters = NO_PARAMETERS }: ResponseDefinition): Problem[] {
    const found = within(PARAMETERS, () => this.#generatorFor(this.#prepare(transformerParameters)))
    return typeof found === 'string'
      ? [{ pointer: '/response/transformers', message: `no data can be generated: ${found}` }]
      : []
  }

  /** Keeps the rest of the definition, such as its headers and delay. */
  answer(definition: ResponseDefinition, { request, random }: ExchangeContext): ResponseDefinition {
    const { body, jsonBody, base64Body, bodyFileName, ...rest } = definition
    const prepared = this.#prepare(definition.transformerParameters ?? NO_PARAMETERS)
    const generator = this.#generatorFor(prepared)
    if (typeof generator === 'string') throw new SetupError(generator)
    const { seed } = prepared.options
    const requested = request.view(REQUESTED_OPERATION)
    const data =
      requested instanceof Refusal
        ? requested
        : execute(generator, requested, seed === undefined ? random : seededRandom(seed))
    const hasType = HeaderList.from(rest.headers).has('content-type')
    const headers = hasType ? rest.headers : { ...rest.headers, 'Content-Type': 'application/json' }
    return data instanceof Refusal
      ? { ...rest, headers, status: 400, statusMessage: undefined, body: JSON.stringify({ errors: data.errors }) }
      : { ...rest, headers, body: `{"data":${data}}` }
  }

  #prepare(parameters: JsonObject): Prepared {
    let prepared = this.#prepared.get(parameters)
    if (!prepared) {
      const options = readOptions(parameters)
      const scalar = within('/graphql', () => compileScalars(options))
      const recipe = { scalar, listSize: options.list?.size ?? DEFAULT_LIST_SIZE }
      prepared = { options, recipe, inlineSchema: options.sdl === undefined ? undefined : readInline(options.sdl) }
      this.#prepared.set(parameters, prepared)
    }
    return prepared
  }

  /** Or why there is no schema to generate from. */
  #generatorFor(prepared: Prepared): Generator | string {
    const { options, recipe, inlineSchema } = prepared
    const schema = inlineSchema ?? this.schemas.find(options.schema ?? DEFAULT_SCHEMA)
    if (typeof schema === 'string') return schema
    if (prepared.generator?.schema !== schema) {
      const overrides = within('/graphql/overrides', () => compileOverrides(schema, options.overrides ?? {}))
      prepared.generator = new Generator(schema, recipe, overrides)
    }
    return prepared.generator
  }
}

function readInline(sdl: string): GraphQLSchema {
  const { schema, faults } = readSchema(sdl)
  if (schema) return schema
  throw new InvalidInputError(
    faults.map(({ message, line, column }) => ({
      pointer: '/graphql/sdl',
      message: line === undefined ? message : `${message} (line ${line}, column ${column})`,
    })),
  )
}

function within<T>(pointer: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof InvalidInputError ? error.within(pointer) : error
  }
}
