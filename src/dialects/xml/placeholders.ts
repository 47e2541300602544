import { compileDateTimeParser } from '../date/date-time-formatter.ts'
import { DialectError } from '../dialect-error.ts'
import type { RegexBudget } from '../regex/budget.ts'
import { compileJavaRegex, type JavaRegex } from '../regex/java-regex.ts'

/** Tests a text or an attribute value. One that is missing is tested as ''. */
export interface Placeholder {
  accepts(actual: string, budget?: RegexBudget): boolean
  regex?: JavaRegex
}

const NUMBER = /^[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?$/
/** XMLUnit is content with a text that starts like an ISO date or a short American one. */
const DATE = /^\d+-\d+-\d|^\d+\/\d+\/\d/

/** Returns a function that finds the placeholder, such as `xmlunit.ignore` in its delimiters, that a text consists of. */
export function placeholderReader(opening = '', closing = ''): (expected: string) => Placeholder | undefined {
  const open = compileJavaRegex(opening.trim() ? opening : '\\$\\{').source
  const close = compileJavaRegex(closing.trim() ? closing : '\\}').source
  const whole = compileJavaRegex(`\\A(?:${open})\\s*xmlunit\\.(\\w+)(?:\\((?s:(.*))\\))?\\s*(?:${close})\\z`)
  const nameGroup = compileJavaRegex(`|${open}`).findAll('')[0]?.length ?? 1
  return (expected) => {
    const [name, argument = ''] = whole.findAll(expected)[0]?.slice(nameGroup) ?? []
    try {
      return placeholderFor(name, argument.trim())
    } catch (error) {
      // As in WireMock, a placeholder that makes no sense is ordinary text.
      if (error instanceof DialectError) return undefined
      throw error
    }
  }
}

function placeholderFor(name: string | undefined, argument: string): Placeholder | undefined {
  switch (name) {
    case 'ignore':
      return { accepts: () => true }
    case 'isNumber':
      return { accepts: (actual) => NUMBER.test(actual) }
    case 'matchesRegex': {
      const regex = compileJavaRegex(argument)
      return { accepts: (actual, budget) => argument !== '' && actual !== '' && regex.find(actual, budget), regex }
    }
    case 'isDateTime': {
      if (!argument) return { accepts: (actual) => DATE.test(actual) }
      const parse = compileDateTimeParser(argument)
      return { accepts: (actual) => parse(actual) !== undefined }
    }
    default:
      return undefined
  }
}
