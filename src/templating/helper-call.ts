import type { MockRequest } from '../model/request.ts'
import type { InnerServices } from '../model/services.ts'
import type { BlockScope, HelperCall } from './helper.ts'
import type { Renderer } from './rendering.ts'
import { blockScope, type Evaluator, type Scope } from './scope.ts'
import type { TemplateValue } from './values.ts'

/** What is known of a call when it is compiled. */
export interface CallSite {
  readonly args: readonly Evaluator[]
  readonly named: (scope: Scope) => ReadonlyMap<string, TemplateValue>
  readonly block?: { parameters: readonly string[]; content: Renderer; otherwise: Renderer }
  /** The last result of each function passed to `compiled`. */
  memos: Map<unknown, { inputs: unknown[]; result: unknown }> | undefined
}

/** A call site, reached in a scope. */
export class ScopedCall implements HelperCall {
  readonly args: readonly TemplateValue[]
  readonly named: ReadonlyMap<string, TemplateValue>

  constructor(
    private readonly site: CallSite,
    private readonly scope: Scope,
  ) {
    this.args = site.args.map((evaluate) => evaluate(scope))
    this.named = site.named(scope)
  }

  get context(): TemplateValue {
    return this.scope.context
  }

  get subject(): TemplateValue {
    return this.args.length > 0 ? this.args[0] : this.scope.context
  }

  get isBlock(): boolean {
    return this.site.block !== undefined
  }

  get services(): InnerServices {
    return this.scope.rendering.services
  }

  get request(): MockRequest | undefined {
    return this.scope.rendering.request
  }

  content(inner?: BlockScope): string {
    const { block } = this.site
    if (!block) return ''
    if (!inner) return block.content(this.scope)
    const { parameters } = block
    const names =
      parameters.length > 0 ? new Map(parameters.map((name, i) => [name, inner.parameters?.[i]])) : undefined
    return block.content(blockScope(this.scope, inner, names))
  }

  otherwise(inner?: BlockScope): string {
    return this.site.block?.otherwise(inner ? blockScope(this.scope, inner) : this.scope) ?? ''
  }

  assign(name: string, value: TemplateValue): void {
    const { rendering } = this.scope
    rendering.variables ??= new Map()
    rendering.variables.set(name, value)
  }

  variable(name: string): TemplateValue {
    return this.scope.rendering.variables?.get(name)
  }

  compiled<Inputs extends unknown[], T>(compile: (...inputs: Inputs) => T, ...inputs: Inputs): T {
    this.site.memos ??= new Map()
    const memo = this.site.memos.get(compile)
    if (memo?.inputs.length === inputs.length && memo.inputs.every((input, i) => input === inputs[i])) {
      return memo.result as T
    }
    const result = compile(...inputs)
    this.site.memos.set(compile, { inputs, result })
    return result
  }

  spend(steps: number): void {
    this.scope.rendering.spend(steps)
  }

  reserve(length: number): void {
    this.scope.rendering.reserve(length)
  }
}
