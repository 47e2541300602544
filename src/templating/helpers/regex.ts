import { attempt, DialectError } from '../../dialects/dialect-error.ts'
import { compileJavaRegex, type JavaRegex } from '../../dialects/regex/java-regex.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, ListOrSingle, printValue, type TemplateValue } from '../values.ts'
import { quoted, riskyRegexWarning, textOf } from './arguments.ts'
import { blockOrBoolean } from './conditions.ts'

/** The compiled regex, or else what is wrong with it. */
function tryRegex(source: string): JavaRegex | string {
  const regex = attempt(compileJavaRegex, source)
  return regex instanceof DialectError ? regex.message : regex
}

function review([, source]: readonly TemplateValue[]): string | undefined {
  if (typeof source !== 'string') return undefined
  const regex = tryRegex(source)
  if (typeof regex === 'string') return regex
  return regex.risky ? riskyRegexWarning(source) : undefined
}

function matches(call: HelperCall): TemplateValue {
  if (isNull(call.args[1])) return inlineError('matches needs a text and a regex')
  const regex = call.compiled(compileJavaRegex, printValue(call.args[1]))
  return blockOrBoolean(call, !isNull(call.subject) && regex.matches(textOf(call, call.subject)))
}

/** Gives the first match. Given a variable's name, it stores the groups of all matches there instead. */
function regexExtract(call: HelperCall): TemplateValue {
  const [, source, variable] = call.args
  if (isNull(source)) return inlineError('regexExtract needs a text and a regex')
  const regex = call.compiled(tryRegex, printValue(source))
  if (typeof regex === 'string') return inlineError(regex)

  const found = regex.findAll(textOf(call, call.subject))
  const values = isNull(variable) ? found.slice(0, 1).map(([whole]) => whole) : found.flatMap((match) => match.slice(1))
  call.spend(values.length)
  if (values.length === 0) return call.named.get('default') ?? inlineError(`nothing matched ${quoted(source)}`)
  if (isNull(variable)) return values[0]
  call.assign(printValue(variable), new ListOrSingle(values))
  return undefined
}

export const regexHelpers: Record<string, Helper> = {
  matches: Object.assign(matches, { review }),
  regexExtract: Object.assign(regexExtract, { review }),
}
