import { MockRequest, type RequestView } from '../../model/request.ts'
import type { MultipartPattern } from '../../model/request-pattern.ts'
import { PARTS } from '../../model/request-views.ts'
import type { InnerServices } from '../../model/services.ts'
import { COST, clip } from '../comparison.ts'
import type { Examination, Verdict } from '../examination.ts'
import type { IndexKey } from '../index-key.ts'
import type { Site } from '../site.ts'
import { describePattern } from '../values/describe-pattern.ts'
import type { Field } from '../values/value-matcher.ts'
import { compileEach, compileHeaders } from './compile-value-conditions.ts'
import type { Condition, Description } from './condition.ts'
import type { ValueCondition } from './value-condition.ts'

interface MatchablePart {
  fileName: string | undefined
  /** The part's headers and body in the form that conditions read, and that keeps what they parse. */
  content: MockRequest
}

const MATCHABLE_PARTS: RequestView<MatchablePart[]> = {
  read: (request) =>
    request.view(PARTS).map(({ fileName, headers, body }) => ({
      fileName,
      content: new MockRequest({ method: request.method, url: request.url, headers, body }),
    })),
}

/** Unlike an empty request body, an empty part is a value. */
const PART_BODY: Field = { label: 'Body', isBody: true, read: (content) => [content] }

const MAX_PARTS_SHOWN = 10
const MAX_BODY_SHOWN = 100
const WHY_NO_PARTS = 'Parts are read only under a `multipart/*` content type whose `boundary` is the one in the body.'

export async function compileMultipartCondition(pattern: MultipartPattern, site: Site): Promise<Condition> {
  const headers = await compileHeaders(pattern.headers ?? {}, site.at('headers'))
  const bodies = await compileEach(PART_BODY, pattern.bodyPatterns ?? [], site.at('bodyPatterns'))
  return new MultipartCondition(pattern, [...headers, ...bodies])
}

class MultipartCondition implements Condition {
  constructor(
    readonly pattern: MultipartPattern,
    readonly conditions: readonly ValueCondition[],
  ) {}

  holds(request: MockRequest, services: InnerServices): boolean {
    const { fileName, matchingType } = this.pattern
    const passes = (part: MatchablePart): boolean =>
      (fileName === undefined || fileName === part.fileName) &&
      this.conditions.every((condition) => condition.holds(part.content, services, request.regexBudget))
    const parts = request.view(MATCHABLE_PARTS)
    return matchingType === 'ALL' ? parts.length > 0 && parts.every(passes) : parts.some(passes)
  }

  keys(): IndexKey[] {
    return []
  }

  evidentCost(): number {
    return 0
  }

  hiddenCost(): number {
    return COST.value
  }

  describe({ request }: Examination, verdict: Verdict): Description {
    const { name, fileName, matchingType } = this.pattern
    const expected = [
      ...(fileName === undefined ? [] : [`File name: ${fileName}`]),
      ...this.conditions.map(({ field, pattern }) => `${field.label}: ${describePattern(pattern)}`),
    ]
    const parts = request.view(MATCHABLE_PARTS)
    return {
      label: `${matchingType === 'ALL' ? 'Every part' : 'Some part'}${name === undefined ? '' : ` (${name})`}`,
      expected: expected.join('\n'),
      actual: parts.slice(0, MAX_PARTS_SHOWN).map(describePart).join('\n\n') || '(no parts)',
      hint: verdict || parts.length > 0 ? undefined : WHY_NO_PARTS,
    }
  }
}

function describePart({ fileName, content }: MatchablePart): string {
  return [
    ...(fileName === undefined ? [] : [`File name: ${fileName}`]),
    ...Array.from(content.headers, ([name, value]) => `Header ${name}: ${value}`),
    `Body: ${clip(content.text, MAX_BODY_SHOWN)}`,
  ].join('\n')
}
