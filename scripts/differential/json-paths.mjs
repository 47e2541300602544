import fc from 'fast-check'
import { either, nested, repeated, sometimes, text, words } from './grammar.mjs'
import { arrayOf, document, key, number, objectOf, row } from './json.mjs'

const index = words`0 1 2 -1 -2 5`
const plainStep = either(text`.${key}`, text`.${key}`, text`['${key}']`, text`[${index}]`)
const slice = either(text`[${index}:${index}]`, text`[${index}:]`, text`[:${index}]`)
const branchingStep = either(words`.* [*] ['a','b'] ["b","c"] [0,1] [-1,0]`, text`..${key}`, slice)
// Deliberate: `.last()` is left out, since Jayway's finds nothing in an array of one item.
const call = words`.length() .size() .sum() .min() .max() .avg() .stddev() .keys() .first() .index(1) .concat() .append(1)`

const quoted = words`'a' 'b' '1' '1.0' '' "ab" 'true'`
const literal = either(number, quoted, words`true false null`)
const list = arrayOf(either(number, quoted))
const operand = either(
  words`@.a @.b`,
  words`@.a @.b`,
  text`@.${key}`,
  text`@${repeated(plainStep, 0, 2)}`,
  text`@.${key}${either(words`.length() .size()`, branchingStep)}`,
  text`$${repeated(plainStep, 1, 2)}`,
)
// Deliberate: if a comparison throws on one item, Jayway finds nothing at all, and we pass over that item alone.
// It throws on the sum of no numbers, on `empty` of an object, and on a search or a regex in a list that holds objects.
const flat = either('@.s', list)
const comparison = either(
  text`@.a ${words`== != < <= > >=`} ${either(number, quoted)}`,
  text`${operand} ${words`== == != < <= > >= === !==`} ${either(literal, literal, operand)}`,
  text`${literal}${words`== != < >=`}${operand}`,
  text`${sometimes(words`!`)}${operand}`,
  text`${operand} ${words`in nin ==`} ${flat}`,
  text`${flat} ${words`subsetof anyof noneof`} ${flat}`,
  text`@.s contains ${literal}`,
  either(text`${operand} size ${words`0 1 2`}`, text`@.s empty ${words`true false`}`),
  text`@.s =~ ${words`/a.*/ /A/i /\d+/ /1\.0/ /.*/ /true|b/`}`,
)
const condition = nested(2, comparison, (inner) =>
  either(text`${inner} ${words`&& ||`} ${inner}`, text`${sometimes(words`!`, 2)}(${inner})`),
)
// Deliberate: Jayway loses or adds results if more steps follow `..*`, `..[0]` or a scan whose filter holds for
// arrays, as `!(…)` does. So those only end a path.
const filter = either(text`[?(${condition})]`, text`[?(${condition})]`, text`..[?(@.${key} ${words`== >`} ${number})]`)

const steps = text`$${repeated(either(plainStep, branchingStep, filter), 1, 3)}`
const jsonPath = either(
  steps,
  steps,
  text`${steps}${call}`,
  text`$${sometimes(plainStep)}..${either(words`* [0]`, text`[?(${condition})]`)}`,
)

const subMatcher = fc.constantFrom(
  { equalTo: '1' },
  { equalTo: '1.5' },
  { contains: 'a' },
  { matches: '[\\[{].*' },
  { doesNotMatch: '.*1.*' },
  { equalToJson: '[]' },
  { equalToJson: '[1]', ignoreExtraElements: true, ignoreArrayOrder: true },
)
const matching = (matchesJsonPath) => ({ request: { bodyPatterns: [{ matchesJsonPath }] } })

const showing = (path) => ({ response: { body: `{{jsonPath request.body '${path.replaceAll("'", "\\'")}'}}` } })

const holding = (value) => either(arrayOf(value), objectOf(value))

export const jsonPathCases = either(
  // Most steps find nothing in most documents, so filters are also tried on long lists of what they look for.
  fc.record({
    stub: text`$[?(${either(comparison, condition)})]`.map(showing),
    bodies: fc.array(text`[${repeated(row, 1, 30, ',')}]`, { minLength: 1, maxLength: 4, size: 'max' }),
  }),
  // Likewise for the functions that pick an item, on arrays of which some are too short.
  fc.record({
    stub: text`$${repeated(words`.* [*] [0,1] [1:] [0] .a`, 1, 2)}${words`.first() .index(1) .index(2)`}`.map(showing),
    bodies: fc.array(holding(either(arrayOf(number), holding(arrayOf(number)))), { minLength: 1, maxLength: 8 }),
  }),
  fc.record({
    stub: either(
      jsonPath.map(showing),
      jsonPath.map(matching),
      // Deliberate: a function or filter that cannot apply, as to a string, is `absent` to us and an error to Jayway.
      fc.tuple(steps, subMatcher).map(([expression, inner]) => matching({ expression, ...inner })),
      text`$${sometimes(filter)}${repeated(either(plainStep, branchingStep), 1, 2)}`.map((expression) =>
        matching({ expression, absent: true }),
      ),
    ),
    bodies: fc.array(document, { minLength: 1, maxLength: 8 }),
  }),
)
