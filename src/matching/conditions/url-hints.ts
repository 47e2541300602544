import { DialectError } from '../../dialects/dialect-error.ts'
import type { RegexBudget } from '../../dialects/regex/budget.ts'
import { percentDecode } from '../../model/named-values.ts'
import type { MockRequest } from '../../model/request.ts'
import type { RequestPattern, URL_KEYS } from '../../model/request-pattern.ts'

export type UrlForm = (typeof URL_KEYS)[number]

interface UrlStub {
  readonly pattern: RequestPattern
  readonly form: UrlForm
  readonly matcher?: { matches(text: string, budget?: RegexBudget): boolean; risky?: boolean }
}

interface Attempt {
  form: UrlForm
  source: string
  request: MockRequest
  isExact: boolean
  /** Whether the stub would take the request with this path instead. */
  takesPath(path: string): boolean
  takes(text: string): boolean
}

const LOOKS_LIKE_REGEX = /\.[*+]|\\[dws.?/]|\[[^\]]*\][*+{]|\([^)]*\|[^)]*\)|^\^|\$$|\/\*$/

/** The usual slips, most telling first. Each gives its hint only if it applies. */
const SLIPS: ((attempt: Attempt) => string | false)[] = [
  ({ form, source }) =>
    form.startsWith('urlPath') &&
    source.includes(form === 'urlPathPattern' ? '\\?' : '?') &&
    `\`${form}\` is compared with the path alone, so the query in it never matches. Move it to \`queryParameters\`.`,
  ({ form, source, isExact }) =>
    isExact &&
    LOOKS_LIKE_REGEX.test(source) &&
    `\`${form}\` is compared letter by letter. For a regular expression, use \`${form}Pattern\`.`,
  ({ form, source, isExact }) =>
    isExact &&
    /^[^?]*\{[^}?]+\}/.test(source) &&
    `\`${form}\` is compared letter by letter. For variables in braces, use \`urlPathTemplate\`.`,
  ({ form, source }) => /^https?:/.test(source) && `\`${form}\` starts at the path. Leave out the scheme and the host.`,
  ({ form, request, takesPath }) => takesPath(request.path.slice(1)) && `\`${form}\` must start with a slash.`,
  ({ request: { path }, takesPath }) =>
    path.endsWith('/') && takesPath(path.slice(0, -1)) && 'The request has a trailing slash, and the stub has none.',
  ({ request, takesPath }) =>
    takesPath(`${request.path}/`) && 'The stub has a trailing slash, and the request has none.',
  ({ form, request, takes }) =>
    (form === 'url' || form === 'urlPattern') &&
    takes(request.path) &&
    `\`${form}\` covers the query too. To allow any query, use \`${form.replace('url', 'urlPath')}\`.`,
  ({ form, source, request }) =>
    form === 'url' &&
    withSortedQuery(source) === withSortedQuery(request.url) &&
    '`url` needs the parameters in the same order. To allow any order, use `urlPath` with `queryParameters`.',
  ({ form, source, request }) =>
    form === 'urlPattern' &&
    request.url !== request.path &&
    /\w\?\w+=/.test(source) &&
    'In a regular expression, `?` makes the character before it optional. Write `\\?` to start the query.',
  ({ form, source }) =>
    form.endsWith('Pattern') && source.endsWith('/*') && 'In a regular expression, `/*` is only slashes. Write `/.*`.',
  ({ source, request, isExact }) =>
    isExact && isSame(source, request, (text) => text.toLowerCase()) && 'URLs are case-sensitive.',
  ({ source, request, isExact }) =>
    isExact &&
    isSame(source, request, percentDecode) &&
    'URLs are compared as they are sent, so the stub needs the same percent-encoding as the request.',
]

/** Names the slip that makes a stub's URL fail, if it is a usual one. */
export function hintOnUrl(
  { pattern, form, matcher }: UrlStub,
  request: MockRequest,
  matches: boolean,
): string | undefined {
  if (form === 'url' && contradictsExactUrl(pattern, request, matches)) {
    return '`url` fixes the whole query, which leaves no room for `queryParameters`. Use `urlPath` with them.'
  }
  if (matches) return undefined
  const source = pattern[form] as string
  const query = form.startsWith('urlPath') ? '' : request.url.slice(request.path.length)
  // A hint is not worth more runs of a regular expression that can run away.
  const takes = (text: string): boolean =>
    matcher ? !matcher.risky && matcher.matches(text, request.regexBudget) : text === source
  const attempt = { form, source, request, isExact: !matcher, takes, takesPath: (path: string) => takes(path + query) }
  try {
    for (const slip of SLIPS) {
      const hint = slip(attempt)
      if (hint) return hint
    }
  } catch (error) {
    if (!(error instanceof DialectError)) throw error
  }
  return undefined
}

function contradictsExactUrl(
  { url, queryParameters = {} }: RequestPattern,
  request: MockRequest,
  matches: boolean,
): boolean {
  const wanted = Object.entries(queryParameters).filter(([, value]) => !('absent' in value))
  if (matches) return wanted.some(([name, value]) => 'equalTo' in value && !request.query.has(name))
  return wanted.length > 0 && url?.split('?')[0] === request.path
}

function isSame(source: string, { url, path }: MockRequest, normalise: (text: string) => string): boolean {
  return normalise(source) === normalise(source.includes('?') ? url : path)
}

function withSortedQuery(url: string): string {
  return url.replace(/\?(.*)/s, (_, query: string) => `?${query.split('&').sort().join('&')}`)
}
