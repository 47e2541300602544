import type { JsonObject } from '../../dialects/json/value.ts'
import type { RequestView } from '../../model/request.ts'
import { ENVELOPE } from './envelope.ts'

/** `request.graphql` in templates. Templates render synchronously, so this cannot wait for the parser to load. */
export const TEMPLATE_FIELD: RequestView<JsonObject | undefined> = {
  read(request) {
    const envelope = request.view(ENVELOPE)
    if (typeof envelope === 'string' || (envelope.query ?? envelope.operationName) === undefined) return undefined
    const { query = '', operationName = soleOperationName(query) ?? null, variables } = envelope
    return { query, operationName, variables }
  },
}

const OPERATION_KINDS = new Set(['query', 'mutation', 'subscription'])

/** The name of a document's only operation, read from the first two tokens of each definition. */
function soleOperationName(query: string): string | undefined {
  const names: (string | undefined)[] = []
  let opening: string[] = []
  let depth = 0
  for (const token of tokensOf(query)) {
    if (depth === 0 && opening.length < 2) opening.push(token)
    if (token === '{' || token === '(') depth++
    else if (token === ')') depth--
    else if (token === '}' && --depth === 0) {
      const [first = '', second = ''] = opening
      if (first === '{' || OPERATION_KINDS.has(first)) names.push(/^\w/.test(second) ? second : undefined)
      opening = []
    }
  }
  return names.length === 1 ? names[0] : undefined
}

/** The names, brackets and `@` signs that stand outside strings and comments. */
function* tokensOf(query: string): Generator<string> {
  const tokens = /#[^\r\n]*|\w+|["{}()@]/g
  for (let found = tokens.exec(query); found; found = tokens.exec(query)) {
    const [token] = found
    if (token === '"') tokens.lastIndex = endOfString(query, found.index)
    else if (!token.startsWith('#')) yield token
  }
}

function endOfString(query: string, start: number): number {
  const isBlock = query.startsWith('"""', start)
  const marks = isBlock ? /\\"""|"""/g : /\\.|"/g
  marks.lastIndex = start + (isBlock ? 3 : 1)
  for (let mark = marks.exec(query); mark; mark = marks.exec(query)) if (mark[0].startsWith('"')) return marks.lastIndex
  return query.length
}
