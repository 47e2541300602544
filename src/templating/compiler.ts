import { positionAt } from '../dialects/json/syntax-error.ts'
import { messageOf } from '../model/errors.ts'
import { didYouMean } from '../model/read/did-you-mean.ts'
import type { Helper } from './helper.ts'
import { type CallSite, ScopedCall } from './helper-call.ts'
import { renderSection } from './helpers/blocks.ts'
import { type CompiledPartialUse, renderPartial, withPartials } from './partials.ts'
import type { Renderer } from './rendering.ts'
import { compilePath, type Evaluator, type Scope } from './scope.ts'
import type { Arguments, Block, Call, Expression, PartialUse, Program, Statement } from './syntax/tree.ts'
import { TemplateError } from './template-error.ts'
import { printValue } from './values.ts'

/** A helper, ready to call. */
export interface LoadedHelper {
  readonly helper: Helper
  /** WireMock's helpers hide a field of their name. Others must not, or `{{hash}}` in a working template would break. */
  readonly hidesFields: boolean
}

/** Turns one template's syntax tree into closures. */
export class Compiler {
  /** What the helpers had to say about their literal arguments. */
  readonly warnings: string[] = []

  constructor(
    private readonly source: string,
    private readonly helpers: ReadonlyMap<string, LoadedHelper>,
    /** Every helper there is, loaded or not. */
    private readonly knownNames: readonly string[],
  ) {}

  /** @param parameters The block parameters that the program can see. */
  program(program: Program, parameters: readonly string[] = []): Renderer {
    const parts: (string | Renderer)[] = []
    const partials = new Map<string, Renderer>()
    for (const statement of program) {
      if (typeof statement === 'string') parts.push(statement)
      else if (statement.kind === 'inline') partials.set(statement.name, this.program(statement.content, parameters))
      else parts.push(this.#tag(statement, parameters))
    }
    const render = concatenate(parts.filter((part) => part !== ''))
    return partials.size === 0 ? render : (scope) => withPartials(scope, partials, render)
  }

  #tag(tag: Call | Block | PartialUse, parameters: readonly string[]): Renderer {
    const evaluate =
      tag.kind === 'call'
        ? this.#inline(tag, parameters)
        : tag.kind === 'block'
          ? this.#block(tag, parameters)
          : this.#partial(tag, parameters)
    return this.#located(tag.kind === 'block' ? tag.call.at : tag.at, (scope) => {
      const text = printValue(evaluate(scope))
      scope.rendering.reserve(text.length)
      return text
    })
  }

  #inline(call: Call, parameters: readonly string[]): Evaluator {
    if (hasArguments(call)) return this.#call(call, parameters)
    const loaded = parameters.includes(call.path.text) ? undefined : this.helpers.get(call.path.text)
    const field = compilePath(call.path, parameters)
    if (!loaded) return field
    const helper = this.#call(call, parameters)
    return loaded.hidesFields ? helper : (scope) => field(scope) ?? helper(scope)
  }

  #block({ call, ...block }: Block, parameters: readonly string[]): Evaluator {
    const content = this.program(block.content, [...parameters, ...block.parameters])
    const compiled = { parameters: block.parameters, content, otherwise: this.program(block.otherwise, parameters) }
    if (hasArguments(call) || this.helpers.has(call.path.text)) return this.#call(call, parameters, compiled)
    return this.#invoke(renderSection, { args: [call.path], named: [] }, parameters, compiled)
  }

  #call(call: Call, parameters: readonly string[], block?: CallSite['block']): Evaluator {
    const name = call.path.text
    const helper = this.helpers.get(name)?.helper
    if (!helper) throw this.#error(`there is no helper named \`${name}\`${didYouMean(name, this.knownNames)}`, call.at)
    const warning = helper.review?.(call.args.map((arg) => (arg.kind === 'literal' ? arg.value : undefined)))
    if (warning) {
      const { line, column } = positionAt(this.source, call.at)
      this.warnings.push(`at line ${line}, column ${column} of the template: ${warning}`)
    }
    return this.#located(call.at, this.#invoke(helper, call, parameters, block), `\`${name}\` failed: `)
  }

  #invoke(helper: Helper, call: Arguments, parameters: readonly string[], block?: CallSite['block']): Evaluator {
    const args = call.args.map((arg) => this.#expression(arg, parameters))
    const site: CallSite = { args, named: this.#named(call, parameters), block, memos: new Map() }
    return (scope) => {
      scope.rendering.spend(1 + args.length)
      return helper(new ScopedCall(site, scope))
    }
  }

  #named({ named }: Arguments, parameters: readonly string[]): CallSite['named'] {
    const literals = named.flatMap(([key, value]) => (value.kind === 'literal' ? [[key, value.value] as const] : []))
    if (literals.length === named.length) {
      const constant = new Map(literals)
      return () => constant
    }
    const evaluators = named.map(([key, value]) => [key, this.#expression(value, parameters)] as const)
    return (scope) => new Map(evaluators.map(([key, evaluate]) => [key, evaluate(scope)]))
  }

  #expression(expression: Expression, parameters: readonly string[]): Evaluator {
    if (expression.kind === 'literal') return () => expression.value
    return expression.kind === 'path' ? compilePath(expression, parameters) : this.#call(expression, parameters)
  }

  #partial(use: PartialUse, parameters: readonly string[]): Evaluator {
    const inlines = (use.content ?? []).filter(isInlinePartial)
    const compiled: CompiledPartialUse = {
      name: this.#expression(use.name, parameters),
      context: use.args[0] && this.#expression(use.args[0], parameters),
      named: this.#named(use, parameters),
      content:
        use.content &&
        this.program(
          use.content.filter((statement) => !isInlinePartial(statement)),
          parameters,
        ),
      partials: new Map(inlines.map(({ name, content }) => [name, this.program(content, parameters)])),
    }
    return (scope) => renderPartial(compiled, scope)
  }

  /** Gives whatever `evaluate` throws this place in the source, unless it already has one. */
  #located<T>(at: number, evaluate: (scope: Scope) => T, prefix = ''): (scope: Scope) => T {
    return (scope) => {
      try {
        return evaluate(scope)
      } catch (error) {
        throw error instanceof TemplateError ? error : this.#error(prefix + messageOf(error), at)
      }
    }
  }

  #error(reason: string, at: number): TemplateError {
    return new TemplateError(reason, positionAt(this.source, at))
  }
}

function concatenate(parts: readonly (string | Renderer)[]): Renderer {
  return (scope) => {
    scope.rendering.spend(1 + parts.length)
    let output = ''
    for (const part of parts) {
      output += typeof part === 'string' ? part : part(scope)
      scope.rendering.reserve(output.length)
    }
    return output
  }
}

function hasArguments({ args, named }: Arguments): boolean {
  return args.length > 0 || named.length > 0
}

function isInlinePartial(statement: Statement): statement is Extract<Statement, { kind: 'inline' }> {
  return typeof statement !== 'string' && statement.kind === 'inline'
}
