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
}

export type Evaluator = (scope: Scope) => TemplateValue

export function rootScope(rendering: Rendering, model: TemplateValue): Scope {
  return { rendering, parent: undefined, context: model, names: undefined, data: undefined }
}

/** The scope of a block's content. As in Handlebars.java, the same `this` adds no level, and names add one. */
export function innerScope(parent: Scope, { context, data }: BlockScope, names?: Scope['names']): Scope {
  const { rendering } = parent
  const scope = context === parent.context && !data ? parent : { rendering, parent, context, names: undefined, data }
  return names ? { rendering, parent: scope, context, names, data: undefined } : scope
}

/** @param parameters The block parameters that the path can see. */
export function compilePath({ from, up, steps }: Path, parameters: readonly string[]): Evaluator {
  const [first = '', ...rest] = steps
  if (from === 'this') return (scope) => readPath(ancestor(scope, up)?.context, steps)
  if (from === 'data') return (scope) => readPath(findData(scope, up, first), rest)
  if (up === 0 && parameters.includes(first)) return (scope) => readPath(findParameter(scope, first), rest)
  return (scope) => readPath(find(ancestor(scope, up), first), rest)
}

function ancestor(scope: Scope, levels: number): Scope | undefined {
  let found: Scope | undefined = scope
  for (let level = 0; level < levels; level++) found = found?.parent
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

/** `@../index` skips a level. If that leaves no loop, it settles for the outermost one that names parameters. */
function findData(start: Scope, up: number, name: string): TemplateValue {
  let levels = up
  let found: TemplateValue
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    if (name === 'root' && !scope.parent) return scope.context
    if (scope.names) {
      found = scope.parent?.data?.(name) ?? found
      continue
    }
    const value = scope.data?.(name)
    if (levels-- <= 0 && value !== undefined) return value
  }
  return found ?? find(start, name)
}
