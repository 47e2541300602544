import { types } from 'node:util'
import { type ResponseInput, toResponseDefinition } from '../dsl/inputs.ts'
import type { MatcherFactory } from '../model/custom-matcher.ts'
import { AdminError, messageOf, SetupError } from '../model/errors.ts'
import type { ResponseDefinition } from '../model/mapping.ts'
import { readResponseDefinition } from '../model/read/read-response.ts'
import type { Awaitable } from '../model/response.ts'
import { UpstreamError } from '../proxy/upstream-error.ts'
import type { HelperDefinition } from '../templating/helper.ts'
import { fromPlainHelper } from '../templating/plain-helper.ts'
import type { Transformer } from './extension.ts'
import type { Plugin, PluginServices } from './plugin.ts'

/** An extension threw. The request that it was working on fails, and no other. */
class ExtensionError extends Error {
  override readonly name = 'ExtensionError'

  constructor(extension: string, cause: unknown) {
    super(`The extension "${extension}" failed: ${messageOf(cause)}`, { cause })
  }
}

/** Runs an extension's code, so that whatever it throws carries its name. */
export async function runAs<T>(extension: string, work: () => Awaitable<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    // A service or a store that is away is not the extension's failure, and has a status of its own.
    const isOutage = error instanceof UpstreamError || (error instanceof AdminError && error.status >= 500)
    throw isOutage ? error : new ExtensionError(extension, error)
  }
}

/** The checked form of a response that an extension returned. */
export function readReturned(response: ResponseInput): ResponseDefinition {
  return readResponseDefinition(toResponseDefinition(response))
}

/** One named part of an extension, such as a transformer. */
export interface Registered<T> {
  extension: string
  name: string
  part: T
}

export interface NamedTransformer<Input, Output, Context> {
  extension: string
  name: string
  global: boolean
  transform(input: Input, context: Context): Awaitable<Output>
}

type Field<Key extends keyof Plugin> = NonNullable<Plugin[Key]>
type PartOf<Key extends keyof Plugin> = Field<Key> extends Record<string, infer Part> ? Part : never
type TransformerOf<Key extends keyof Plugin> =
  PartOf<Key> extends Transformer<infer I, infer O, infer C> ? NamedTransformer<I, O, C> : never

export type DefinitionTransformer = TransformerOf<'responseDefinitionTransformers'>
export type ResponseTransformer = TransformerOf<'responseTransformers'>
export type StubTransformer = TransformerOf<'recordedStubTransformers'>
export type RegisteredListener = Registered<PartOf<'listeners'>>

/** The parts of all of a server's extensions, by kind. Where two have one name, the later extension wins. */
export class Registry {
  readonly filters: Plugin[]
  readonly proxies: Plugin[]
  readonly stubCheckers: Plugin[]
  readonly matchers: ReadonlyMap<string, MatcherFactory>
  readonly helpers: ReadonlyMap<string, HelperDefinition>
  readonly requestFields: ReadonlyMap<string, PartOf<'requestFields'>>
  readonly settingsBlocks: ReadonlyMap<string, PartOf<'settingsBlocks'>>
  readonly definitionTransformers: DefinitionTransformer[]
  readonly responseTransformers: ResponseTransformer[]
  readonly stubTransformers: StubTransformer[]
  readonly listeners: RegisteredListener[]
  /** Every name that `transformers` in a mapping may hold. */
  readonly transformerNames: string[]

  constructor(readonly plugins: readonly Plugin[]) {
    const parts = <T>(of: (plugin: Plugin) => Record<string, T> | undefined): Registered<T>[] => collect(plugins, of)
    this.filters = plugins.filter((plugin) => plugin.requestFilter)
    this.proxies = plugins.filter((plugin) => plugin.proxy)
    this.stubCheckers = plugins.filter((plugin) => plugin.checkStub)
    this.matchers = byName(parts(matchersOf))
    this.helpers = byName(parts(helpersOf))
    this.requestFields = byName(parts((plugin) => plugin.requestFields))
    this.settingsBlocks = byName(parts((plugin) => plugin.settingsBlocks))
    this.definitionTransformers = parts((plugin) => plugin.responseDefinitionTransformers).map(asTransformer)
    this.responseTransformers = parts((plugin) => plugin.responseTransformers).map(asTransformer)
    this.stubTransformers = parts((plugin) => plugin.recordedStubTransformers).map(asTransformer)
    this.listeners = parts((plugin) => plugin.listeners)
    this.transformerNames = [
      ...[...this.definitionTransformers, ...this.responseTransformers].map(({ name }) => name),
      ...this.proxies.map(({ name }) => name),
    ]
  }
}

/** The transformers that apply where `names` are asked for: the global ones first, then those, in the order named. */
export function applicable<T extends { name: string; global: boolean }>(all: T[], names: string[] = []): T[] {
  const named = names.flatMap((name) => all.filter((transformer) => !transformer.global && transformer.name === name))
  return [...all.filter((transformer) => transformer.global), ...named]
}

function collect<T>(
  plugins: readonly Plugin[],
  of: (plugin: Plugin) => Record<string, T> | undefined,
): Registered<T>[] {
  const all = plugins.flatMap((plugin) =>
    Object.entries(of(plugin) ?? {}).map(([name, part]) => ({ extension: plugin.name, name, part })),
  )
  return [...new Map(all.map((registered) => [registered.name, registered])).values()]
}

function byName<T>(parts: Registered<T>[]): Map<string, T> {
  return new Map(parts.map(({ name, part }) => [name, part]))
}

function asTransformer<I, O, C>({
  extension,
  name,
  part,
}: Registered<Transformer<I, O, C>>): NamedTransformer<I, O, C> {
  if (typeof part === 'function') return { extension, name, global: false, transform: part }
  if (typeof part?.transform !== 'function') {
    throw new SetupError(
      `The transformer "${name}" of the extension "${extension}" must be a function or { transform }`,
    )
  }
  return {
    extension,
    name,
    global: part.global ?? false,
    transform: (input, context) => part.transform(input, context),
  }
}

function helpersOf({ name: extension, templateHelpers = {}, helperDefinitions }: Plugin): Field<'helperDefinitions'> {
  const plain = Object.entries(templateHelpers).map(([name, helper]) => {
    const named: typeof helper = (...args) => runSyncAs(extension, () => helper(...args))
    return [name, fromPlainHelper(named)]
  })
  return { ...Object.fromEntries(plain), ...helperDefinitions }
}

function matchersOf({ name: extension, matchers = {}, matcherFactories }: Plugin): Field<'matcherFactories'> {
  const plain = Object.entries(matchers).map(([name, matcher]): [string, MatcherFactory] => [
    name,
    (parameters) => ({
      // The engine hands every matcher its full services, though matching knows only some of them.
      matches: (request, services) =>
        Boolean(runSyncAs(extension, () => matcher(request, { ...(services as PluginServices), parameters }))),
    }),
  ])
  return { ...Object.fromEntries(plain), ...matcherFactories }
}

function runSyncAs<T>(extension: string, work: () => T): T {
  try {
    const result = work()
    if (!types.isPromise(result)) return result
    result.catch(() => {})
    throw new Error('matchers and template helpers must be synchronous')
  } catch (error) {
    throw new ExtensionError(extension, error)
  }
}
