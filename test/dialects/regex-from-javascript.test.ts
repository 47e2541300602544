import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import { toJavaRegex } from '../../src/dialects/regex/from-javascript.ts'
import { compileJavaRegex } from '../../src/dialects/regex/java-regex.ts'

test.each([
  [/^\/users\/\d+$/, '/users/\\d+'],
  [/json/i, '(?i).*json.*'],
  [/^a|b$/, '.*(?:^a|b\\z).*'],
  [/[a-z]+\.txt/y, '[a-z]+\\.txt.*'],
  [runInNewContext('/^a.$/s'), 'a.'],
])('%s stays readable as %s', (regExp, java) => {
  expect(toJavaRegex(regExp)).toBe(java)
})

test.each([
  ['a$', '', ['a', 'a\n']],
  ['^b$', 'm', ['a\nb\n', 'a\x85b']],
  ['^a\\sb.$', '', ['a\xa0b\x85', 'a b\n']],
  ['\\bcat', '', ['écat', 'scat']],
  ['é', 'i', ['É', 'e']],
  ['k', 'iu', ['\u212a', 'x']],
  ['k', 'i', ['K', '\u212a']],
  ['^(?<first_name>a)?b\\k<first_name>$', '', ['b', 'aba', 'ab']],
  ['^\\1(a)\\2$', '', ['a\x02', 'aa']],
  ['^\\p{Emoji_Presentation}\\u{61}$', 'u', ['😀a', 'aa']],
  ['^[\\p{L}--[a-z]]$', 'v', ['é', 'e']],
  ['^\\ud83d\\ude00[^a]+$', '', ['😀😀', '😀a']],
  ['^a{,2}\\c$', '', ['a{,2}\\c', 'aa']],
])('/%s/%s holds for the same texts', (source, flags, texts) => {
  const regExp = new RegExp(source, flags)
  const java = compileJavaRegex(toJavaRegex(regExp), { dotAll: true })
  expect(texts.map((text) => java.matches(text))).toEqual(texts.map((text) => regExp.test(text)))
})

test.each([
  ['(?<=(a|bc)+)d', '', 'no clear maximum length'],
  ['[\\q{ab}]', 'v', 'no classes of strings'],
  ['[😀]', '', 'give the RegExp the `u` flag'],
])('/%s/%s is refused, since Java cannot say it', (source, flags, cause) => {
  expect(() => toJavaRegex(new RegExp(source, flags))).toThrow(cause)
})
