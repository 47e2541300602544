import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DialectError } from '../../src/dialects/dialect-error.ts'
import { Backtracker } from '../../src/dialects/regex/backtracker.ts'
import { toJavaRegex } from '../../src/dialects/regex/from-javascript.ts'
import { compileJavaRegex } from '../../src/dialects/regex/java-regex.ts'
import { parseRegex } from '../../src/dialects/regex/parse.ts'
import { compileProgram } from '../../src/dialects/regex/program.ts'
import { holds } from '../support/property.ts'

const oneOf = (words: string) => fc.constantFrom(...words.split(' '))
const texts = (chars: string) =>
  fc.array(fc.string({ unit: fc.constantFrom(...chars), maxLength: 7 }), { minLength: 8 })

function patterns(atoms: string, openers: string, quantifiers: string, depth = 2): fc.Arbitrary<string> {
  const group = () =>
    fc.tuple(oneOf(openers), patterns(atoms, openers, quantifiers, depth - 1)).map(([open, body]) => `${open}${body})`)
  const atom = depth > 0 ? fc.oneof(oneOf(atoms), oneOf(atoms), group()) : oneOf(atoms)
  const item = fc.tuple(atom, fc.oneof(fc.constant(''), oneOf(quantifiers))).map((parts) => parts.join(''))
  const sequence = fc.array(item, { minLength: 1, maxLength: 4 }).map((items) => items.join(''))
  return fc.array(sequence, { minLength: 1, maxLength: 2 }).map((options) => options.join('|'))
}

test('any text either compiles and runs or is refused with a DialectError', () => {
  const unit = oneOf('[ ] ^ - && a z \\ \\Q \\E ( ) (? { } 1 , \\x \\c \\p{ * ? + | # (?x) < > = : \\k 😀')
  holds(
    fc.property(fc.string({ unit }), (source) => {
      try {
        expect(compileJavaRegex(source).findAll('az-1').flat()).not.toContain(null)
      } catch (error) {
        expect(error).toBeInstanceOf(DialectError)
      }
    }),
    1000,
  )
})

test('syntax that both dialects share matches as RegExp does', () => {
  const shared = patterns('a b ab . . [ab] [^a] \\d 😀', '( (?:', '* * + ? {2} {0,2} *? +?')
  holds(
    fc.property(shared, texts('aab1😀'), (source, samples) => {
      const regex = compileJavaRegex(source, { dotAll: true })
      for (const text of samples) {
        const matches = new RegExp(`^(?:${source})$`, 'su').test(text)
        expect(regex.matches(text)).toBe(matches)
        expect(regex.find(text)).toBe(new RegExp(source, 'su').test(text))
        if (matches) expect(text.startsWith(regex.literalPrefix)).toBe(true)
      }
    }),
  )
})

test('the answer is the same whichever engine runs', () => {
  const java = patterns('a b . [ab] \\1 \\b $ ^ \\R (?<=a|b.) 😀', '( (?: (?> (?= (?! (?i:', '* + ? {1,2} *? *+ ?+')
  holds(
    fc.property(java, texts('aabA \n😀'), (source, samples) => {
      const { tree, groupCount } = parseRegex(source, 's')
      const program = compileProgram(tree, groupCount, source)
      const regex = compileJavaRegex(source, { dotAll: true })
      for (const text of samples) {
        const found = [...new Backtracker(program, text).matches(groupCount)]
        expect(regex.findAll(text).map(([whole]) => whole)).toEqual(found.map(([whole]) => whole))
        expect(regex.find(text)).toBe(found.length > 0)
      }
    }),
  )
})

test('a search finds nothing between the halves of an emoji', () => {
  expect(compileJavaRegex('(?!a*+)').find('😀')).toBe(false)
  expect(compileJavaRegex('(?!a*+)|b').find('😀b')).toBe(true)
})

test('a RegExp in Java form matches the whole text where its test() holds', () => {
  const atoms = 'a k é . \\w \\s [^a] [\\w-.] [[a] [a&&b] [^] \\cJ \\v \\Q { ] (?:^) (?:$) (?:\\b)'
  const sources = patterns(atoms, '( (?: (?= (?!', '* + ? {0,2} *?', 1)
  holds(
    fc.property(sources, oneOf(' i m s y gims'), texts('aakKéÉ-& \n\xa0\x85{['), (source, flags, samples) => {
      const java = compileJavaRegex(toJavaRegex(new RegExp(source, flags)), { dotAll: true })
      for (const text of samples) expect(java.matches(text)).toBe(new RegExp(source, flags).test(text))
    }),
  )
})
