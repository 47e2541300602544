import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseTemplate } from '../../src/templating/syntax/parse.ts'
import { TemplateError } from '../../src/templating/template-error.ts'
import { Templating } from '../../src/templating/templating.ts'
import { holds } from '../support/property.ts'
import { render } from './support.ts'

const parameters = { n: 4, list: ['a', 'b'], 'a b': 1, größe: 'L', true: 'key', off: false }

describe('the template language', () => {
  test.each([
    ['{{parameters.n}}|{{{parameters.n}}}|{{&parameters.n}}|{{ parameters/n }}', '4|4|4|4'],
    ['{{parameters.list.0}}{{parameters.list.[1]}}{{parameters.[a b]}}{{parameters.größe}}', 'ab1L'],
    ['{{parameters.true}}', 'key'],
    ['{{array 1 -3 007 1.50 .5 3000000000 true null}}', '[1, -3, 7, 1.5, 0.5, 3.0E9, true, null]'],
    [String.raw`{{val 'it\'s'}}|{{val "a\"b"}}|{{val '\d\n'}}|{{val '}}'}}`, String.raw`it's|a"b|\d\n|}}`],
    ['{"a":{{parameters.n}}}', '{"a":4}'],
    ['{"a":{"b":{{{parameters.n}}}}}', '{"a":{"b":4}}'],
    ['{{{#if true}}"a":1{{/if}}}', '{"a":1}'],
    ['a{{! one }}b{{!-- }} {{two}} --}}c{{!}}', 'abc'],
    ['{{val 1}} \n {{~val 2~}} \n {{~!c~}} {{~{val 3}~}} {{val 4}}', '1234'],
    ['a {{~val 1~}} b', 'a 1 b'],
    [String.raw`\{{val 1}} \{{val 2}} {{val 3}}`, String.raw`\1 {{val 2}} 3`],
    ['a {{ b', 'a {{ b'],
    ['}} {{', '}} {{'],
    ['{{#if true}}\nyes\n{{/if}}\n', '\nyes\n\n'],
    ['{{#if false}}a{{^}}b{{/if}}{{#if false}}a{{else eq 1 2}}b{{else}}c{{/if}}', 'bc'],
    ['{{#parameters.list}}{{.}}{{/parameters.list}}{{^parameters.off}}!{{/parameters.off}}', 'ab!'],
    ['{{#parameters}}{{n}}{{/parameters}}', '4'],
    ['{{{{trim}}}} {{n}} {{{{/trim}}}}', '{{n}}'],
    ['{{=<% %>=}}<% parameters.n %> {{n}}', '4 {{n}}'],
    ['{{> p parameters k=1}}{{#*inline "p"}}{{n}}{{k}}{{/inline}}', '41'],
    ['{{#*inline "p"}}x{{/inline}}{{> (lower "P")}}{{#> none}}y{{/none}}', 'xy'],
    [
      '{{#*inline "page"}}{{> head}}[{{> @partial-block}}]{{/inline}}{{#> page}}{{#*inline "head"}}H{{/inline}}B{{/page}}',
      'H[B]',
    ],
  ])('%s gives %s', async (source, output) => {
    expect(await render(source, { parameters })).toBe(output)
  })

  const family = { name: 'Pa', surname: 'Ng', kids: [{ name: 'Al' }, { name: null }] }
  test.each([
    ['a name is searched outwards, past nulls', '{{#each kids}}{{name}} {{surname}},{{/each}}', 'Al Ng,Pa Ng,'],
    ['`this` stops the search', '{{#each kids}}<{{this.surname}}{{./name}}>{{/each}}', '<Al><>'],
    ['`if` adds no level', '{{#each kids}}{{#if name}}{{../name}}{{/if}}{{/each}}', 'PaPa'],
    ['block parameters add a level', '{{#with kids.0 as |k|}}{{../name}} {{../../name}}{{/with}}', 'Al Pa'],
    ['a block parameter hides a helper', '{{#each kids as |kid size|}}{{size}}{{/each}}', '01'],
    [
      '`@../` is the outer loop',
      '{{#each kids as |k|}}{{#each (array 1) as |n|}}{{@../index}}{{/each}}{{/each}}',
      '01',
    ],
    ['so is `../@`', '{{#each kids as |k|}}{{#each (array 1) as |n|}}{{../@index}}{{/each}}{{/each}}', '01'],
    ['a variable comes before an outer field', "{{val 'v' assign='surname'}}{{#each kids}}{{surname}}{{/each}}", 'vv'],
    ['`@root` is the model', '{{#each kids}}{{@root.parameters.name}}{{/each}}', 'PaPa'],
    ['a field comes before a variable', "{{val 'x' assign='name'}}{{val 'y' assign='v'}}{{name}}{{v}}", 'Pay'],
    ['flags print their names', '{{#each kids}}{{@first}}{{@last}}{{@odd}}{{@even}},{{/each}}', 'firsteven,lastodd,'],
    ["some of Java's methods are there", '{{name.toUpperCase}} {{kids.isEmpty}} {{kids.0.keySet}}', 'PA false [name]'],
  ])('%s', async (_, source, output) => {
    expect(await render(`{{#with parameters}}${source}{{/with}}`, { parameters: family })).toBe(output)
  })

  test.each([
    ['a\n  {{#if x}}b{{x}}', 2, 3, 'this block is never closed: add `{{/if}}`'],
    ['{{#if x}}\n{{/each}}', 2, 1, 'expected `{{/if}}`, but found `{{/each}}`'],
    ['{{/if}}', 1, 1, 'this tag closes no block'],
    ['{{else}}', 1, 1, '`else` stands outside any block'],
    ["{{val 'a}}", 1, 7, 'this string has no closing quote'],
    ['{{array 1, 2}}', 1, 10, 'expected `}}`, but found `,`'],
    ['{{val (upper 1}}', 1, 15, 'expected `)`, but found `}}`'],
    ['{{val a=1 2}}', 1, 11, 'plain arguments come first'],
    ['{{}}', 1, 3, 'expected a name'],
    ['{{request.path[0]}}', 1, 15, 'as in `request.path.[0]`'],
    ['{{!-- a }}', 1, 1, 'this comment has no closing `--}}`'],
    ['x {{jsonpath a b}}', 1, 3, 'there is no helper named `jsonpath`; did you mean `jsonPath`?'],
    ['{{constructor 1}}', 1, 1, 'there is no helper named `constructor`'],
    [`{{val ${'(val '.repeat(5000)}}}`, 1, 1508, 'nests deeper than the limit of 300 levels'],
    ['{{#if a}}'.repeat(5000), 1, 2710, 'nests deeper than the limit of 300 levels'],
  ])('refuses template %#, naming the place and the cause', async (source, line, column, reason) => {
    const message = expect.stringContaining(reason)
    await expect(new Templating().compile(source)).rejects.toMatchObject({ line, column, message })
  })
})

describe('the parser', () => {
  const pieces = `{{ }} {{{ }}} { } # / ^ > ! -- ~ & = * ( ) [ ] . .. @ ' " \\ | as else if each inline this a 1 1.5 \n`
  const soup = fc.array(fc.constantFrom(' ', '{{', '}}', ...pieces.split(' ')), { maxLength: 30, size: 'max' })

  test('either accepts any text or refuses it at a place within it', () => {
    const property = fc.property(soup, (tokens) => {
      const source = `{{${tokens.join('')}}}`
      try {
        parseTemplate(source)
      } catch (error) {
        expect(error).toBeInstanceOf(TemplateError)
        expect(error.column).toBeLessThanOrEqual(source.split('\n')[error.line - 1].length + 1)
      }
    })
    holds(property, 3000)
  })

  type Sample = { source: string; output: string }
  const space = fc.constantFrom('', ' ', '\n  ')
  const { program } = fc.letrec<{ program: Sample; statement: Sample }>((tie) => ({
    program: fc.array(tie('statement'), { maxLength: 4 }).map((samples) => ({
      source: samples.map(({ source }) => source).join(''),
      output: samples.map(({ output }) => output).join(''),
    })),
    statement: fc.oneof(
      { maxDepth: 4 },
      fc.stringMatching(/^[^{\\]*$/).map((text) => ({ source: text, output: text })),
      fc.tuple(fc.stringMatching(/^[^\\]*$/), fc.constantFrom("'", '"'), space).map(([text, quote, gap]) => ({
        source: `{{${gap}val (val ${quote}${text.replaceAll(quote, `\\${quote}`)}${quote}${gap})}}`,
        output: text,
      })),
      fc
        .stringMatching(/^[^-]*$/)
        .map((text) => ({ source: `{{!--${text} --}}`, output: '' }))
        .filter(({ source }) => !source.startsWith('{{!--}}') && !source.startsWith('{{!--~}}')),
      fc.tuple(fc.boolean(), tie('program'), tie('program'), space).map(([test, yes, no, gap]) => ({
        source: `{{#if ${test}${gap}}}${yes.source}{{${gap}else${gap}}}${no.source}{{/if${gap}}}`,
        output: (test ? yes : no).output,
      })),
      fc.tuple(fc.nat(3), tie('program')).map(([count, { source, output }]) => ({
        source: `{{#each (range 1 ${count}) as |n|}}${source}{{/each}}`,
        output: output.repeat(count),
      })),
    ),
  }))

  test('reads a generated template as it was built', async () => {
    await holds(fc.asyncProperty(program, async ({ source, output }) => void expect(await render(source)).toBe(output)))
  })
})
