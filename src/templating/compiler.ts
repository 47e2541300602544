import { positionAt } from '../dialects/json/syntax-error.ts'
import { messageOf } from '../model/errors.ts'
import { didYouMean } from '../model/read/did-you-mean.ts'
import type { Helper } from './helper.ts'
import { type CallSite, ScopedCall } from './helper-call.ts'
import type { HelperLibrary } from './helper-library.ts'
import { renderSection } from './helpers/blocks.ts'
import { type CompiledPartialUse, renderPartial, withPartials } from './partials.ts'
import type { Renderer } from './rendering.ts'
import { compilePath, type Evaluator, type Scope } from './scope.ts'
import type { Arguments, Block, Call, Expression, PartialUse, Program, Statement } from './syntax/tree.ts'
import { TemplateError } from './template-error.ts'
import { printValue } from './values.ts'

const noNamed: CallSite['named'] = constant(new Map())

/** Turns one template's syntax tree into closures. */
export class Compiler {
  /** What the helpers had to say about their literal arguments. */
  readonly warnings: string[] = []

  constructor(
    private readonly source: string,
    /** It has loaded the helpers that the template names. */
    private readonly helpers: HelperLibrary,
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
    return partials.size === 0 ? render : defining(partials, render)
  }

  #tag(tag: Call | Block | PartialUse, parameters: readonly string[]): Renderer {
    const evaluate =
      tag.kind === 'call'
        ? this.#inline(tag, parameters)
        : tag.kind === 'block'
          ? this.#block(tag, parameters)
          : this.#partial(tag, parameters)
    return located(printed(evaluate), this.source, tag.kind === 'block' ? tag.call.at : tag.at)
  }

  #inline(call: Call, parameters: readonly string[]): Evaluator {
    if (hasArguments(call)) return this.#call(call, parameters)
    const loaded = parameters.includes(call.path.text) ? undefined : this.helpers.get(call.path.text)
    if (loaded?.hidesFields) return this.#call(call, parameters)
    const field = compilePath(call.path, parameters)
    if (!loaded) return field
    const helper = this.#call(call, parameters)
    return (scope) => field(scope) ?? helper(scope)
  }

  #block({ call, ...block }: Block, parameters: readonly string[]): Evaluator {
    const content = this.program(block.content, [...parameters, ...block.parameters])
    const compiled = { parameters: block.parameters, content, otherwise: this.program(block.otherwise, parameters) }
    if (hasArguments(call) || this.helpers.get(call.path.text)) return this.#call(call, parameters, compiled)
    return this.#invoke(renderSection, { args: [call.path], named: [] }, parameters, compiled)
  }

  #call(call: Call, parameters: readonly string[], block?: CallSite['block']): Evaluator {
    const name = call.path.text
    const helper = this.helpers.get(name)?.helper
    if (!helper) {
      const reason = `there is no helper named \`${name}\`${didYouMean(name, [...this.helpers.names])}`
      throw new TemplateError(reason, positionAt(this.source, call.at))
    }
    const warning = helper.review?.(call.args.map((arg) => (arg.kind === 'literal' ? arg.value : undefined)))
    if (warning) {
      const { line, column } = positionAt(this.source, call.at)
      this.warnings.push(`at line ${line}, column ${column} of the template: ${warning}`)
    }
    return located(this.#invoke(helper, call, parameters, block), this.source, call.at, name)
  }

  #invoke(helper: Helper, call: Arguments, parameters: readonly string[], block?: CallSite['block']): Evaluator {
    const args = call.args.map((arg) => this.#expression(arg, parameters))
    return invocation(helper, { args, named: this.#named(call, parameters), block, memos: undefined })
  }

  #named({ named }: Arguments, parameters: readonly string[]): CallSite['named'] {
    if (named.length === 0) return noNamed
    const literals = named.flatMap(([key, value]) => (value.kind === 'literal' ? [[key, value.value] as const] : []))
    if (literals.length === named.length) return constant(new Map(literals))
    const evaluators = named.map(([key, value]) => [key, this.#expression(value, parameters)] as const)
    return (scope) => new Map(evaluators.map(([key, evaluate]) => [key, evaluate(scope)]))
  }

  #expression(expression: Expression, parameters: readonly string[]): Evaluator {
    if (expression.kind === 'literal') return constant(expression.value)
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
}

// The closures below are made outside the class, so that a compiled template keeps neither its tree nor its compiler.

/** Gives whatever `evaluate` throws this place in the source, unless it already has one. */
function located<T>(
  evaluate: (scope: Scope) => T,
  source: string,
  at: number,
  helperName?: string,
): (scope: Scope) => T {
  return (scope) => {
    try {
      return evaluate(scope)
    } catch (error) {
      if (error instanceof TemplateError) throw error
      const prefix = helperName ? `\`${helperName}\` failed: ` : ''
      throw new TemplateError(prefix + messageOf(error), positionAt(source, at))
    }
  }
}

function printed(evaluate: Evaluator): Renderer {
  return (scope) => {
    const text = printValue(evaluate(scope))
    scope.rendering.reserve(text.length)
    return text
  }
}

function invocation(helper: Helper, site: CallSite): Evaluator {
  return (scope) => {
    scope.rendering.spend(1 + site.args.length)
    return helper(new ScopedCall(site, scope))
  }
}

function constant<T>(value: T): () => T {
  return () => value
}

function defining(partials: ReadonlyMap<string, Renderer>, render: Renderer): Renderer {
  return (scope) => withPartials(scope, partials, render)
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
