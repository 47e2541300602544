import fc from 'fast-check'
import { either, words } from './grammar.mjs'
import { scalar } from './json.mjs'

// Two documents that are made apart are hardly ever alike, so each node of a pair is made as `[expected, actual]`.
const placeholder = fc
  .tuple(words`$ $ #`, words`ignore} ignore-element} any-string} any-number} any-boolean} regex}[a-z]+ regex}1.*`)
  .map(([sign, rest]) => `"${sign}{json-unit.${rest}"`)
const respelled = fc.constantFrom(
  ['1', '1.0'],
  ['1.5', '1.50'],
  ['100', '1e2'],
  ['0', '-0.0'],
  ['"a"', "'a'"],
  ['"a"', '"\\u0061"'],
)
const twice = (value) => [value, value]
const leaf = fc.oneof(
  { arbitrary: scalar.map(twice), weight: 8 },
  { arbitrary: words`1 2 "a" [] {}`.map(twice), weight: 8 },
  { arbitrary: respelled, weight: 2 },
  { arbitrary: fc.tuple(placeholder, either(scalar, words`[] {"a":1}`)), weight: 3 },
  fc.tuple(scalar, scalar),
)

/** What becomes of a list of items or members on the actual side. */
const change = fc.constantFrom(
  ...Array(4).fill((parts) => parts),
  (parts) => parts.toReversed(),
  (parts) => [...parts.slice(1), ...parts.slice(0, 1)],
  (parts) => parts.slice(1),
  (parts) => [...parts, ...parts.slice(0, 1)],
  (parts, extra) => [extra, ...parts],
  (parts, extra) => [...parts, extra],
)

function containerOf(inner) {
  const parts = fc.array(inner, { maxLength: 4 })
  const member = (pair, index) => pair.map((value) => `"${'abcd'[index]}":${value}`)
  const enclosed =
    (opening, closing, extra) =>
    ([pairs, changed]) => {
      const [expected, actual] = [0, 1].map((side) => pairs.map((pair) => pair[side]))
      return [expected, changed(actual, extra)].map((side) => opening + side.join(',') + closing)
    }
  return either(
    fc.tuple(parts, change).map(enclosed('[', ']', '1')),
    fc
      .tuple(
        parts.map((pairs) => pairs.map(member)),
        change,
      )
      .map(enclosed('{', '}', '"z":null')),
  )
}

const pair = either(
  leaf,
  containerOf(leaf),
  containerOf(either(leaf, containerOf(leaf))),
  containerOf(containerOf(either(leaf, containerOf(leaf)))),
)
const surroundings = fc.constantFrom(...Array(6).fill('%'), ' %\n', '/* note */%', '% trailing', '%,', '\ufeff%')

export const jsonPairCases = fc
  .tuple(pair, surroundings, fc.boolean(), fc.boolean())
  // Deliberate: with both flags, WireMock can miss a pairing of items in which a placeholder has a choice.
  .filter(([[expected], , ...flags]) => !(flags.every(Boolean) && expected.includes('json-unit')))
  .map(([[equalToJson, actual], around, ignoreArrayOrder, ignoreExtraElements]) => ({
    stub: { request: { bodyPatterns: [{ equalToJson, ignoreArrayOrder, ignoreExtraElements }] } },
    bodies: [around.replace('%', () => actual)],
  }))
