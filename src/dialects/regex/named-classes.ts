import { ALL_CHARS, type CharSet, charRange, chars, complement } from './char-set.ts'
import { unicodeClass } from './unicode.ts'
import blocks from './unicode-blocks.json' with { type: 'json' }

export const UNICODE_WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}'
export const VERTICAL_SPACE = chars('\n-\r\x85\u2028\u2029')

/** Ranges, or the inside of a RegExp class whose ranges are looked up when they are needed. */
type Members = CharSet | string

const ASCII_SPACE = chars(' \t-\r')
const IGNORABLE = '\\0-\\x08\\x0e-\\x1b\\x7f-\\x9f\\p{Cf}'
const VISIBLE = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}'
const CASE_PROPERTY = /^\\p\{(?:Lowercase|Uppercase)\}$/

/** Each with its meaning by default and under `(?U)`. */
const SHORTHANDS = table<[CharSet, string?]>({
  d: [chars('0-9'), '\\p{Nd}'],
  s: [ASCII_SPACE, '\\p{White_Space}'],
  w: [chars('a-zA-Z0-9_'), UNICODE_WORD],
  h: [chars(' \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000')],
  v: [VERTICAL_SPACE],
})

const POSIX = table<[CharSet, string]>({
  Lower: [chars('a-z'), '\\p{Lowercase}'],
  Upper: [chars('A-Z'), '\\p{Uppercase}'],
  Alpha: [chars('a-zA-Z'), '\\p{Alphabetic}'],
  Digit: [chars('0-9'), '\\p{Nd}'],
  Alnum: [chars('a-zA-Z0-9'), '\\p{Alphabetic}\\p{Nd}'],
  Punct: [chars('!-/:-@[-`{-~'), '\\p{P}'],
  Graph: [chars('!-~'), VISIBLE],
  Print: [chars(' -~'), `${VISIBLE}\\p{Zs}`],
  Blank: [chars(' \t'), '\\t\\p{Zs}'],
  Cntrl: [chars('\0-\x1f\x7f'), '\\p{Cc}'],
  XDigit: [chars('0-9a-fA-F'), '\\p{Nd}\\p{Hex_Digit}'],
  Space: [ASCII_SPACE, '\\p{White_Space}'],
})

/** What may follow `Is`, in lower case. */
const BINARY_PROPERTIES = table<string>({
  alphabetic: '\\p{Alphabetic}',
  assigned: '\\p{Assigned}',
  control: '\\p{Cc}',
  hexdigit: '\\p{Nd}\\p{Hex_Digit}',
  ideographic: '\\p{Ideographic}',
  joincontrol: '\\p{Join_Control}',
  letter: '\\p{L}',
  lowercase: '\\p{Lowercase}',
  noncharactercodepoint: '\\p{Noncharacter_Code_Point}',
  punctuation: '\\p{P}',
  titlecase: '\\p{Lt}',
  uppercase: '\\p{Uppercase}',
  whitespace: '\\p{White_Space}',
  word: UNICODE_WORD,
})

const JAVA_CATEGORIES = table<Members>({
  all: ALL_CHARS,
  ASCII: charRange(0, 0x7f),
  L1: charRange(0, 0xff),
  LD: '\\p{L}\\p{Nd}',
  javaAlphabetic: '\\p{Alphabetic}',
  javaDefined: '\\p{Assigned}',
  javaDigit: '\\p{Nd}',
  javaIdentifierIgnorable: IGNORABLE,
  javaIdeographic: '\\p{Ideographic}',
  javaISOControl: '\\p{Cc}',
  javaJavaIdentifierPart: `\\p{L}\\p{Nl}\\p{Sc}\\p{Pc}\\p{Nd}\\p{Mc}\\p{Mn}${IGNORABLE}`,
  javaJavaIdentifierStart: '\\p{L}\\p{Nl}\\p{Sc}\\p{Pc}',
  javaLetter: '\\p{L}',
  javaLetterOrDigit: '\\p{L}\\p{Nd}',
  javaLowerCase: '\\p{Lowercase}',
  javaMirrored: '\\p{Bidi_Mirrored}',
  javaSpaceChar: '\\p{Z}',
  javaTitleCase: '\\p{Lt}',
  javaUnicodeIdentifierPart: `\\p{ID_Continue}${IGNORABLE}`,
  javaUnicodeIdentifierStart: '\\p{ID_Start}',
  javaUpperCase: '\\p{Uppercase}',
  javaWhitespace: chars('\t-\r\x1c- \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000'),
})

/** The class of an escape such as `\d` or `\W`, if the letter names one. */
export function shorthandClass(letter: string, flags: string): CharSet | undefined {
  const meanings = letter < '\x80' ? SHORTHANDS.get(letter.toLowerCase()) : undefined
  if (!meanings) return undefined
  const [ascii, unicode] = meanings
  const set = unicode && flags.includes('U') ? unicodeClass(unicode) : ascii
  return letter < 'a' ? complement(set) : set
}

/** The class of `\p{name}`, if Java knows the name. */
export function propertyClass(name: string, flags: string): CharSet | undefined {
  const members = propertyMembers(name, flags)
  if (typeof members !== 'string') return members
  return unicodeClass(flags.includes('i') && CASE_PROPERTY.test(members) ? '\\p{Cased}' : members)
}

function propertyMembers(name: string, flags: string): Members | undefined {
  const [, key, value = ''] = /^(\w+)=(.*)$/.exec(name) ?? []
  if (key) {
    if (/^(sc|script)$/i.test(key)) return script(value)
    if (/^(blk|block)$/i.test(key)) return block(value)
    return /^(gc|general_category)$/i.test(key) ? category(value, flags) : undefined
  }
  const rest = name.slice(2)
  if (name.startsWith('In')) return block(rest)
  if (name.startsWith('Is')) {
    const binary = BINARY_PROPERTIES.get(rest.toLowerCase().replaceAll('_', ''))
    return binary ?? unicodePosix(rest) ?? category(rest, flags) ?? script(rest)
  }
  return (flags.includes('U') ? unicodePosix(name) : undefined) ?? category(name, flags)
}

function category(name: string, flags: string): Members | undefined {
  const ignoreCase = flags.includes('i')
  if (ignoreCase && /^L[ult]$/.test(name)) return '\\p{LC}'
  if (/^(L[ultmoC]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?|C[cfson]?)$/.test(name)) return `\\p{${name}}`
  return POSIX.get(ignoreCase && /^(Lower|Upper)$/.test(name) ? 'Alpha' : name)?.[0] ?? JAVA_CATEGORIES.get(name)
}

function unicodePosix(name: string): string | undefined {
  return [...POSIX].find(([known]) => known.toLowerCase() === name.toLowerCase())?.[1][1]
}

function script(name: string): string | undefined {
  if (!/^\w+$/.test(name)) return undefined
  const members = `\\p{Script=${name.toLowerCase().replace(/(?<=^|_)./g, (initial) => initial.toUpperCase())}}`
  try {
    return new RegExp(members, 'u').source
  } catch {
    return undefined
  }
}

function block(name: string): CharSet | undefined {
  const key = name.toLowerCase().replace(/[ _-]/g, '')
  const found = blocks.map((line) => line.split(' ')).find((words) => words.includes(key, 2))
  return found && charRange(Number(`0x${found[0]}`), Number(`0x${found[1]}`))
}

function table<T>(entries: Record<string, T>): ReadonlyMap<string, T> {
  return new Map(Object.entries(entries))
}
