import { expect, test } from 'vitest'
import { printJson } from '../../src/dialects/json/print.ts'
import { YamlFile } from '../../src/dialects/yaml.ts'

test.each([
  ['', 'null'],
  ['a: 1\rb: 2\r', '{"a":1,"b":2}'],
  ['2: 1.50\n1: 9007199254740993\n1.0: 1e3', '{"2":1.50,"1":9007199254740993,"1.0":1e3}'],
  ['[0x1F, .5, +1, 01234, 2030-01-02, no, ~, "1"]', '[31,0.5,1,"01234","2030-01-02","no",null,"1"]'],
  ['__proto__: {constructor: 1}\nempty:', '{"__proto__":{"constructor":1},"empty":null}'],
  ['a: |\r\n  one\r\n  two\r\n', '{"a":"one\\ntwo\\n"}'],
  [
    '- &a {x: 1, y: 1}\n- *a\n- {x: 2, <<: *a}\n- {<<: [*a], y: 2}',
    '[{"x":1,"y":1},{"x":1,"y":1},{"x":2,"y":1},{"x":1,"y":2}]',
  ],
  ['"<<": 1', '{"<<":1}'],
  ['%YAML 1.1\n---\n- &a {x: yes}\n- {<<: *a, when: 2030-01-02}', '[{"x":true},{"x":true,"when":"2030-01-02"}]'],
])('%j is read as JSON data', (text, json) => {
  expect(printJson(new YamlFile(text).value)).toBe(json)
})

const levels = Array.from({ length: 12 }, (_, n) => `- &l${n + 1} [${Array(9).fill(`*l${n}`)}]`)

test.each([
  ['a: 1\nbody: {{request.path}}', /put a value that starts with \{\{ in quotes \(line 2, column 7\)/],
  ['a:\n\tb: 1', /spaces, not tabs \(line 2/],
  ['a: 1\na: 2', /already in the same map.*line 2, column 1/],
  ['a: b: c', /put text that holds ": " in quotes \(line 1/],
  ['a: "\\d+"', /for a regex, use single quotes/],
  ['a: 1\n---\nb: 2', /may hold only one \(line 2/],
  ['a: !include b.yaml', /tag is unknown/],
  ['accept: */*', /put text that starts with \* in quotes/],
  ['a: .inf', /JSON has no number \.inf/],
  ['a: {<<: 1}', /takes a map/],
  ['&a [*a]', /contains itself/],
  ['['.repeat(20_000) + ']'.repeat(20_000), /nests/],
  [['- &l0 x', ...levels].join('\n'), /aliases in this file stand for more than/],
])('what is not YAML, or cannot be JSON, is refused in plain words (%#)', (text, message) => {
  expect(() => new YamlFile(text)).toThrow(message)
})

test.each([
  ['', 2, 1],
  ['/list/1', 4, 5],
  ['/list/1/a~1b', 5, 5],
  ['/list/1/missing/deeper', 4, 5],
  ['/again/a~1b', 5, 14],
])('the pointer %j leads to line %i, column %i', (pointer, line, column) => {
  const file = new YamlFile('# head\nlist:\n  - 1\n  - x: 1\n    a/b: &m {a/b: 2}\nagain: *m')
  expect(file.locate(pointer)).toEqual({ line, column })
})
