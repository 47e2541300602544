import type { BlockScope } from './helper.ts'
import { readMember, readPath } from './members.ts'
import type { Rendering } from './rendering.ts'
import type { Path } from './syntax/tree.ts'
import { isNull, type TemplateValue } from './values.ts'

/** One level of `../`. */
export interface Scope {
  readonly rendering: Rendering
  readonly parent: Scope | undefined
  /** What `this` is. */
  readonly context: TemplateValue
  /** Block parameters, or a partial's named arguments. */
  readonly names: ReadonlyMap<string, TemplateValue> | undefined
  readonly data: BlockScope['data']
  /**
   * In Handlebars.java, a block within one that has `parameters` is `deferring`: a path that starts there is tried
   * further out first, so even `this` and `@index` are the outer block's. A partial starts afresh.
   */
  readonly kind: 'plain' | 'parameters' | 'deferring'
}

export type Evaluator = (scope: Scope) => TemplateValue

export function rootScope(rendering: Rendering, model: TemplateValue): Scope {
  return { rendering, parent: undefined, context: model, names: undefined, data: undefined, kind: 'plain' }
}

/** The scope of a block's content. As in Handlebars.java, the same `this` adds no level, and parameters add one. */
export function blockScope(parent: Scope, { context, data }: BlockScope, parameters?: Scope['names']): Scope {
  const { rendering } = parent
  const kind = parent.kind === 'plain' ? 'plain' : 'deferring'
  const isSame = context === parent.context && !data && parent.kind !== 'parameters'
  const scope: Scope = isSame ? parent : { rendering, parent, context, names: undefined, data, kind }
  return parameters
    ? { rendering, parent: scope, context, names: parameters, data: undefined, kind: 'parameters' }
    : scope
}

/** The scope of a partial. Named arguments add a level. */
export function partialScope(parent: Scope, context: TemplateValue, names: NonNullable<Scope['names']>): Scope {
  const level = { rendering: parent.rendering, context, data: undefined, kind: 'plain' } as const
  const scope = context === parent.context && parent.kind === 'plain' ? parent : { ...level, parent, names: undefined }
  return names.size > 0 ? { ...level, parent: scope, names } : scope
}

/** @param parameters The block parameters that the path can see. */
export function compilePath({ from, up, steps }: Path, parameters: readonly string[]): Evaluator {
  const [first = ''] = steps
  const rest = steps.slice(1)
  if (from === 'this' && steps.length === 0) return startingAt(up, ({ context }) => context)
  if (from === 'this') return ownPath(up, steps)
  if (from === 'data') return startingAt(up, (scope) => readPath(findData(scope, first), rest))
  if (up === 0 && parameters.includes(first)) return (scope) => readPath(findParameter(scope, first), rest)
  return startingAt(up, (scope) => readPath(find(scope, first), rest))
}

/** `this.name` defers too, but never to the block that has the parameters. */
function ownPath(up: number, steps: readonly string[]): Evaluator {
  const read = startingAt(up, ({ kind, context }) => (kind === 'parameters' ? undefined : readPath(context, steps)))
  return (scope) => read(scope) ?? readPath(ancestor(scope, up)?.context, steps)
}

function startingAt(up: number, read: Evaluator): Evaluator {
  if (up === 0) return (scope) => readDeferring(scope, read)
  return (scope) => readDeferring(ancestor(scope, up, 'deferring'), read) ?? readDeferring(ancestor(scope, up), read)
}

function readDeferring(scope: Scope | undefined, read: Evaluator): TemplateValue {
  if (scope?.kind === 'deferring') return readDeferring(scope.parent, read) ?? read(scope)
  return scope && read(scope)
}

/** @param uncounted A kind of scope that is no level of its own. */
function ancestor(scope: Scope, levels: number, uncounted?: Scope['kind']): Scope | undefined {
  let found: Scope | undefined = scope
  for (let level = 0; found && level < levels; found = found.parent) if (found.kind !== uncounted) level++
  return found
}

/** Searches the current scope, then the variables, then outwards. A null does not end the search. */
function find(start: Scope | undefined, name: string): TemplateValue {
  for (let scope = start; scope; scope = scope.parent) {
    const own = scope.names ? scope.names.get(name) : readMember(scope.context, name)
    const value = own ?? scope.rendering.variables?.get(name)
    if (!isNull(value)) return value
  }
  return undefined
}

/** Blocks that name no parameters cannot hide one, neither with a field of their `this` nor with a variable. */
function findParameter(start: Scope, name: string): TemplateValue {
  let scope: Scope | undefined = start
  while (scope && !scope.names) scope = scope.parent
  return find(scope, name)
}

function findData(start: Scope, name: string): TemplateValue {
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    if (name === 'root' && !scope.parent) return scope.context
    const value = scope.data?.(name)
    if (value !== undefined) return value
  }
  return find(start, name)
}
