import { javaTrim } from '../../dialects/java-trim.ts'
import type { Helper, HelperCall } from '../helper.ts'
import { readPath } from '../members.ts'
import { stepsOf } from '../syntax/path.ts'
import { isNull, printValue, TemplateObject, type TemplateValue } from '../values.ts'
import { textOf } from './arguments.ts'

/** The key may be a whole path. On a miss Handlebars.java gives the collection itself. */
function lookup(call: HelperCall): TemplateValue {
  const steps = call.compiled(stepsOf, textOf(call, call.args[1]))
  return readPath(call.subject, steps) ?? call.subject
}

function assign(call: HelperCall): undefined {
  call.assign(printValue(call.subject), javaTrim(textOf(call, call.content())))
}

function val(call: HelperCall): TemplateValue {
  const value = call.subject ?? call.named.get('or') ?? call.named.get('default')
  const variable = call.named.get('assign')
  if (isNull(variable)) return value
  call.assign(printValue(variable), value)
  return undefined
}

/** The content of a `partial` block, kept until a `block` of that name renders it. */
class Override extends TemplateObject {
  constructor(readonly definedBy: HelperCall) {
    super()
  }

  /** Its variable, named so that no path can spell it. */
  static variableFor(call: HelperCall): string {
    return `[${printValue(call.subject)}]`
  }

  override toString(): string {
    return ''
  }
}

function block(call: HelperCall): string {
  const override = call.variable(Override.variableFor(call))
  return override instanceof Override ? override.definedBy.content({ context: call.context }) : call.content()
}

function log(call: HelperCall): undefined {
  call.services.log.debug(JSON.stringify(call.isBlock ? call.content() : call.args.map(printValue).join(' ')))
}

/** The helpers that keep a value or some content, fetch it again, or show it in the log. */
export const variableHelpers: Record<string, Helper> = {
  lookup,
  assign,
  val,
  partial: (call) => void call.assign(Override.variableFor(call), new Override(call)),
  block,
  log,
}
