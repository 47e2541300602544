import type { CallSite } from './helper-call.ts'
import type { Renderer } from './rendering.ts'
import { type Evaluator, partialScope, type Scope } from './scope.ts'
import { printValue } from './values.ts'

/** How deep partials may use partials, which ends one that always uses itself. */
const MAX_PARTIAL_DEPTH = 100

/** The name under which a partial finds the content of the `{{#> name}}` block that used it. */
const PARTIAL_BLOCK = '@partial-block'

export interface CompiledPartialUse {
  readonly name: Evaluator
  readonly context: Evaluator | undefined
  readonly named: CallSite['named']
  /** Rendered in place of a partial that does not exist. */
  readonly content: Renderer | undefined
  /** The partials that the content defines for the one that is used. */
  readonly partials: ReadonlyMap<string, Renderer>
}

/** Renders with more partials in reach. */
export function withPartials(scope: Scope, more: Iterable<readonly [string, Renderer]>, render: Renderer): string {
  const { rendering } = scope
  const outer = rendering.partials
  rendering.partials = new Map([...(outer ?? []), ...more])
  rendering.spend(rendering.partials.size)
  const output = render(scope)
  rendering.partials = outer
  return output
}

export function renderPartial(use: CompiledPartialUse, scope: Scope): string {
  const { rendering } = scope
  const name = printValue(use.name(scope))
  const outer = rendering.partials
  const partial = outer?.get(name) ?? use.content
  if (!partial) throw new Error(`there is no partial named \`${name}\`: define it with \`{{#*inline "${name}"}}\``)
  if (++rendering.partialDepth > MAX_PARTIAL_DEPTH) {
    throw new Error(`partials nest deeper than the limit of ${MAX_PARTIAL_DEPTH} levels`)
  }

  const more = new Map(use.partials)
  const { content } = use
  // The content sees the partials of the place where it is written, so its own `@partial-block` is not itself.
  if (content) more.set(PARTIAL_BLOCK, (inner) => withPartials(inner, outer ?? [], content))
  const names = use.named(scope)
  const context = use.context ? use.context(scope) : scope.context
  const output = withPartials(partialScope(scope, context, names), more, partial)
  rendering.partialDepth--
  return output
}
