import { hostname } from 'node:os'
import { memberOf } from '../../dialects/json/value.ts'
import { compileJavaRegex } from '../../dialects/regex/java-regex.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { printValue, type TemplateValue } from '../values.ts'
import { quoted } from './arguments.ts'

const DEFAULT_PERMITTED_KEYS = ['wiremock.*']

/** The helpers that read from the machine. `permittedKeys` are regexes, in which letter case does not count. */
export function systemHelpers(permittedKeys: readonly string[] = []): Record<string, Helper> {
  const sources = permittedKeys.length > 0 ? permittedKeys : DEFAULT_PERMITTED_KEYS
  const permitted = sources.map((source) => compileJavaRegex(source, { ignoreCase: true }))

  function systemValue({ named }: HelperCall): TemplateValue {
    const key = printValue(named.get('key'))
    if (key === '') return inlineError('systemValue needs a key')
    if (!permitted.some((regex) => regex.matches(key))) {
      return inlineError(`the key ${quoted(key)} is not permitted; allow it with --permitted-system-keys`)
    }
    // Node has no system properties, so the environment stands in for them.
    const type = named.get('type') ?? 'ENVIRONMENT'
    if (type !== 'ENVIRONMENT' && type !== 'PROPERTY') return ''
    return memberOf(process.env, key) ?? named.get('default')
  }

  return { systemValue, hostname: () => hostname() }
}
