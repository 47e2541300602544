import fc from 'fast-check'
import { expect, test } from 'vitest'
import { stringify } from 'yaml'
import { parseJson } from '../../src/dialects/json/parse.ts'
import { printJson } from '../../src/dialects/json/print.ts'
import { parseJsonFile } from '../../src/store/folder/json-format.ts'
import { parseYamlFile } from '../../src/store/folder/yaml-format.ts'
import { holds } from '../support/property.ts'

// Few keys and values, so that the two sides often have much in common.
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(1, -2.5, 1e21, null, true, '', '1', '007', 'null', '// "a", \\', '{{x}}', ' a\nb\n', 'a\r\n\n'),
    fc.array(tie('value'), { maxLength: 2 }),
    { weight: 4, arbitrary: fc.dictionary(fc.constantFrom('a', 'b', 'c', '1', '"}'), tie('value'), { maxKeys: 3 }) },
  ),
}))
const edits = fc.array(fc.record({ before: value, after: value, removed: fc.boolean() }), {
  minLength: 1,
  maxLength: 4,
})

/** JSON with these gaps between its tokens in turn, and with or without trailing commas. */
function scatteredJson(document: unknown, gaps: string[], trailingCommas: boolean): string {
  const tokens = JSON.stringify(document).match(/"(?:[^"\\]|\\.)*"|[\w.+-]+|./g) as string[]
  const needsComma = (index: number): boolean =>
    trailingCommas && /^[\]}]$/.test(tokens[index]) && !/^[[{]$/.test(tokens[index - 1])
  return tokens.map((token, index) => `${needsComma(index) ? ',' : ''}${gaps[index % gaps.length]}${token}`).join('')
}

const gaps = fc.array(fc.constantFrom('', ' ', '\n  ', '\r\n\t', ' // ],\n', '/* "{ */'), { minLength: 1 })
const jsonLayouts = fc.tuple(gaps, fc.boolean()).map((layout) => (document) => scatteredJson(document, ...layout))
const yamlLayouts = fc.tuple(fc.constantFrom('any', 'flow'), fc.constantFrom('\n', '\r\n')).map(
  ([collectionStyle, newline]) =>
    (document) =>
      stringify(document, { collectionStyle }).replaceAll('\n', newline),
)

test.each([
  ['JSON', parseJsonFile, jsonLayouts, 1000],
  ['YAML', parseYamlFile, yamlLayouts, 200],
])('rewritten %s holds exactly the revised value, whatever its layout', (_, parse, layouts, runs) => {
  const property = fc.property(edits, layouts, (items, layOut) => {
    const removed = new Set([...items.keys()].filter((index) => items[index].removed))
    const parsed = parse(layOut({ mappings: items.map(({ before }) => before) }))
    const text = parsed.rewrite({ mappings: items.map(({ after }) => after) }, removed)
    const mappings = items.filter(({ removed }) => !removed).map(({ after }) => after)
    expect(printJson(parse(text).value)).toBe(printJson({ mappings }))
  })
  holds(property, runs)
})

test.each([
  ['{"a": 1, "b": 2, "a": 3}', '{"a":4,"b":2}', '{"a": 1, "b": 2, "a": 4}'],
  ['{"a": 1, "b": 2, "a": 3}', '{"b":2}', '{ "b": 2 }'],
  ['{\n\t"a": 1 // one\n}', '{"a":1,"b":[2.0]}', '{\n\t"a": 1, // one\n\t"b": [\n\t\t2.0\n\t]\n}'],
])('%j revised to %s keeps its layout', (text, revised, expected) => {
  expect(parseJsonFile(text).rewrite(parseJson(revised), new Set())).toBe(expected)
})
