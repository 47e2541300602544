import { printJson } from '../../dialects/json/print.ts'
import { keysOf } from '../../dialects/json/value.ts'
import { parseQuery } from '../../model/named-values.ts'
import type { RequestPattern } from '../../model/request-pattern.ts'
import type { CompiledStub, Finding } from '../compiled-stub.ts'
import type { Engine } from '../engine.ts'

// Bodies often hold braces that are meant for some other program, so only what is plainly ours counts.
const OUR_TEMPLATE = /\{\{[{~\s]*(?:request\.|now\b|jsonPath\b|xPath\b|random(?:Value|Int|Decimal)\b)/

/** What one stub says that cannot be what its author meant. */
export function findSlips(engine: Engine, { mapping, template }: CompiledStub): Finding[] {
  const warnings = [...urlSlips(mapping.request)]
  if (!template && engine.config.templating === 'local' && OUR_TEMPLATE.test(printJson(mapping.response))) {
    const fix = 'add "transformers": ["response-template"], or run with --global-response-templating'
    warnings.push(['/response', `this looks like a template but is sent as it is; ${fix}`])
  }
  return warnings.map(([pointer, message]) => ({ severity: 'warning', pointer, message }))
}

function* urlSlips(request: RequestPattern): Generator<[pointer: string, message: string]> {
  for (const key of ['url', 'urlPath', 'urlPathTemplate'] as const) {
    const value = request[key]
    if (value === undefined) continue
    if (key !== 'url' && value.includes('?')) {
      yield [
        `/request/${key}`,
        `this can never match, since \`${key}\` is compared without the query; use \`queryParameters\``,
      ]
    } else if (!/^[/*{]/.test(value)) {
      yield [`/request/${key}`, 'this can never match, since every path starts with /']
    }
  }
  if (request.url === undefined) return
  const given = parseQuery(request.url.split('?')[1] ?? '')
  const { queryParameters = {} } = request
  const lacking = keysOf(queryParameters).find(
    (name) => !given.has(name) && needsValue(queryParameters[name] as object),
  )
  if (lacking !== undefined) {
    yield [
      '/request/url',
      `this can never match, since \`url\` is exact and lacks the parameter \`${lacking}\`; use \`urlPath\``,
    ]
  }
}

function needsValue(pattern: object): boolean {
  return ['equalTo', 'contains', 'matches', 'includes', 'hasExactly'].some((operator) => operator in pattern)
}
