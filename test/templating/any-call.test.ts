import fc from 'fast-check'
import { expect, test } from 'vitest'
import { BUILT_IN_NAMES } from '../../src/templating/helpers/built-in.ts'
import { TemplateError } from '../../src/templating/template-error.ts'
import { holds } from '../support/property.ts'
import { render } from './support.ts'

const oneOf = (words: string): fc.Arbitrary<string> => fc.constantFrom(...words.split(/\s+/))
const value = oneOf(
  `0 1 -1 2.5 99999999999 true null nope this request request.body request.query.a request.headers '' 'a' '😀' '%' '+'
  '/' '(' '$..*' '$[*].a' '//a' '<a/>' '{"a":[]}' '1e400' 'yyyy' '%s%d' '#.#' (array) (range 1 3) (now) (parseJson request.body)`,
)
const key = oneOf(
  'format offset timezone size pad default assign position count length lower upper decode encoding jsonPath',
)
const call = fc
  .tuple(
    fc.constantFrom(...BUILT_IN_NAMES),
    fc.array(value, { maxLength: 3 }),
    fc.array(fc.tuple(key, value), { maxLength: 2 }),
  )
  .map(([name, args, named]) => ({ name, tag: [name, ...args, ...named.map((pair) => pair.join('='))].join(' ') }))

/** A template error wraps whatever a helper threw, so a slip of ours shows only by the runtime's wording. */
const RUNTIME_ERROR =
  /Cannot (read|convert|destructure|mix)|is not (a function|iterable)|Invalid \w+|call stack|cannot be converted|out of range/

test('any call of any helper gives a text, or an error in our own words', async () => {
  const property = fc.asyncProperty(call, fc.boolean(), async ({ name, tag }, isBlock) => {
    const source = isBlock ? `{{#${tag}}}[{{@index}}]{{else}}b{{/${name}}}` : `{{${tag}}}`
    const outcome = await render(source, { url: '/?a=1', body: '[{"a":1.0},null]' }).catch((error) => {
      expect(error).toBeInstanceOf(TemplateError)
      return error.message
    })
    expect(outcome).not.toMatch(RUNTIME_ERROR)
    expect(outcome).not.toMatch(/\[object |undefined/)
  })
  await holds(property, 2000)
})
