import fc from 'fast-check'
import { either, nested, repeated, sometimes, text, words } from './grammar.mjs'
import { object } from './json.mjs'

// The helpers that read the clock, the machine or a random source give no answer that could be compared.
const integer = words`0 1 2 3 5 -1 12`
const number = either(integer, words`1.5 2.0 -0.25 1234567.891 0.0001 3000000000`)
const string = either(
  words`'a' 'Ab' '' '7' '2.50' 'é😀ß' '<b>x</b>' 'a,b' "it's" 'YQ=='`,
  "' two  Words '",
  "'a=1&b=x+y%21'",
)
const literal = either(string, number)
const requestField = words`request.url request.path request.path.1 request.pathSegments.[2] request.method request.query.n
  request.query.n.0 request.query.tag request.query.tag.[1] request.query.tag.last request.query.none request.query.nope
  request.headers.x-note request.cookies.id request.body`
const name = words`v w v w item i a b parameters.list parameters.map parameters.price nope`
const dottedName = words`item.a v.a v.0 v.size w.length`
const relativeName = words`this this this.a @index @key @first @last @odd @../index`
const PARAMETERS = { list: [3, 'x', null, { a: 1 }], map: { a: 'A', b: [1, 2], v: false, k: ['K'] }, price: 10.5 }

const definitePath = words`'$' '$.a' '$.b' '$.a.a' '$.b[0]' '$.nope'`
const listPath = words`'$.b[*]' '$.b[*].a' '$..a'`
const path = either(definitePath, listPath)
const json = either('request.body', words`'{"a":{"c":1.50},"d":null}' '[1,{"a":2}]' '{"b":[2,1]}'`)
const fromJson = either(text`(jsonPath request.body ${path})`, '(parseJson request.body)')

const dateText = words`'2021-03-07T15:04:09Z' '2020-02-29T23:59:59.5+05:30' '1999-12-31T00:00:00-08:00'`
const datePattern = text`'${repeated(words`yyyy yy M MM MMM MMMM d dd D E EEEE H HH h a mm ss SSS Z XXX w - / : .`, 1, 4)}'`
const offset = text`'${integer} ${words`seconds minutes hours days months years`}'`
const truncation = either(
  "'first day of month'",
  "'last day of year'",
  "'first hour of day'",
  "'first day of next month'",
)
const date = either(text`(parseDate ${dateText})`, text`(truncateDate (parseDate ${dateText}) ${truncation})`)

const numberPattern = words`'integer' 'percent' 'currency' '0.00' '#,##0.#' '000' '0.0E0'`
const operator = words`'+' '-' '*' '/' '%'`
const regex = words`'\d+' '.*a.*' '[A-Z]\w*'`

const xml = either(`'<r x="1"><i>a</i><i k="2">b &amp; c</i><e/></r>'`, "'<r><i><i>3</i></i> <j>4.5</j></r>'")
const xPath = words`'/r/i' '//i/text()' '/r/i[2]/@k' 'count(//i)' '/r/*[last()]' 'string(/r)' '//i[.="a"]' '/r/nope'`

const option = (written) => sometimes(text` ${written}`)
// Deliberate: WireMock's `array` is empty if its first item is `this`, so that item is a literal.
const listOf = (value) =>
  either(text`(array ${literal} ${repeated(value, 0, 2, ' ')})`, text`(range ${integer} ${integer})`)

/** Calls that hardly ever fail, and so may feed other helpers. */
function callsOn(value, simpleValue) {
  const numeric = either(number, number, value)
  // Deliberate: objects are equal by their members, whichever helper made them. Some of WireMock's never are.
  const comparable = either(simpleValue, listOf(simpleValue))
  return either(
    text`val ${value}${option(text`${words`or default`}=${value}`)}`,
    text`${words`upper lower capitalize capitalizeFirst trim slugify stripTags size base64 urlEncode toJson`} ${value}`,
    text`${words`upper lower capitalize capitalizeFirst trim slugify stripTags`} ${string}`,
    text`not ${value}`,
    // Deliberate: to WireMock, every number beyond 32 bits is odd.
    text`${words`isOdd isEven`} ${either(integer, string, words`1.5 2.0`)}`,
    text`${words`and or contains defaultIfEmpty cut`} ${value} ${value}`,
    text`${words`eq neq`} ${comparable} ${comparable}`,
    text`${words`eq gt gte lt lte`} ${number} ${either(number, text`(size ${value})`)}${option(words`yes='y' no=0`)}`,
    text`replace ${value} ${string} ${string}`,
    text`${words`ljust rjust center`} ${value} size=${integer}${option(words`pad='*' pad='ab'`)}`,
    text`${words`base64 urlEncode`} ${value} ${words`padding=false encoding='ISO-8859-1' encoding='UTF-16'`}`,
    // Deliberate: `lookup` never searches the scopes around its map, so a key is either in the map or nowhere.
    either(
      text`lookup ${either('parameters.list', text`(array ${string} ${value})`)} ${words`0 'nope'`}`,
      text`lookup parameters.map ${words`'k' 'k.0'`}`,
    ),
    text`math ${either(number, string)} ${operator} ${words`1 3 -7 2.0 0.3 '4.50'`}`,
    text`numberFormat ${numeric} ${numberPattern}${option(words`'de_DE' 'en_GB' maximumFractionDigits=1`)}`,
    text`join ${either(listOf(value), value)} ${string}`,
    text`jsonPath ${json} ${path}${option(text`default=${value}`)}`,
    text`${words`toJson size val`} ${fromJson}`,
    text`formatJson ${json}${option(words`format='compact'`)}`,
    text`date ${date}${option(text`offset=${offset}`)}${option(text`format=${either(datePattern, words`'epoch' 'unix'`)}`)}`,
    text`dateFormat ${date} ${either(datePattern, words`'short' 'medium' 'long' 'full'`)}`,
    either(text`xPath ${xml} ${xPath}`, text`formatXml ${xml}${option(words`format='compact'`)}`),
  )
}

/** Calls that may fail. An `[ERROR: …]` is in our own words, and so must reach the answer unchanged. */
function fallibleCallsOn(value) {
  const list = either(listOf(value), listOf(value), value)
  const position = option(words`position=0 position='start' position=1`)
  return either(
    text`arrayJoin ${string} ${list}${option(words`prefix='[' suffix=']'`)}`,
    text`${either(text`arrayAdd ${list} ${value}`, text`arrayRemove ${list}`)}${position}`,
    text`${words`abbreviate wordWrap substring`} ${value} ${integer}`,
    text`stringFormat ${words`'%s' '%5s|' '%-4S|' '%d' '%03d' '%,d' '%x' '%.2f' '%e' '%b' '%.1s'`} ${either(number, value)}`,
    text`${words`base64 urlEncode`} ${value} decode=true`,
    text`math ${value} ${operator} ${value}`,
    text`matches ${value} ${regex}`,
    text`regexExtract ${value} ${regex}`,
    text`jsonPath ${value} ${path}`,
    text`jsonMerge ${json} ${json}${option(words`removeNulls=true`)}`,
    text`jsonRemove ${json} ${path}`,
    // Deliberate: given a filter or a wildcard, WireMock adds nothing, and we add to each array that is found.
    text`jsonArrayAdd ${json} ${json}${option(text`jsonPath=${definitePath}`)}${option(words`flatten=true maxItems=2`)}`,
  )
}

// Deliberate: `each` over a string, a number or a date loops over the methods of its Java class, where we render
// `else`. And a loop over `request.query` is in the order of the URL, not of a hash table.
const collection = either(
  words`parameters.list parameters.map request.query.tag request.path nope`,
  either('(range 1 3)', '(range 1 0)', '(parseJson request.body)'),
  text`(jsonPath request.body ${listPath})`,
)

const tilde = sometimes(words`~`, 8)
const tag = (inside) => text`{{${tilde}${inside}${tilde}}}`

function block(helpers, args, content) {
  return fc
    .tuple(helpers, args, content, tilde)
    .map(([helper, rest, inside, trim]) => `{{#${helper} ${rest}${trim}}}${inside}{{${trim}/${helper}}}`)
}

/** Templates that read these names. Each block that changes `this` names a `parameter`, if one is given. */
function templatesOf(names, parameter) {
  const simpleValue = either(string, number, words`true false null`, requestField, names, names)
  const value = nested(2, simpleValue, (inner) => either(text`(${callsOn(inner, simpleValue)})`, fromJson))
  const output = either(
    either('x', ' ', '\n', ' - ', '{{! note }}', '\\{{v}}'),
    tag(either(names, names, requestField)),
    tag(callsOn(value, simpleValue)),
    tag(callsOn(simpleValue, simpleValue)),
  )
  const assignment = either(
    text`{{val ${value} assign=${words`'v' 'w' 'item' 'a'`}}}`,
    block(words`assign`, words`'v' 'w'`, repeated(output, 1, 2)),
    either("{{parseJson request.body 'v'}}", text`{{formData ${string} 'v' urlDecode=${words`true false`}}}`),
  )
  const statement = nested(2, either(output, output, assignment, tag(fallibleCallsOn(value))), (inner) => {
    const content = repeated(inner, 1, 3)
    const branches = text`${content}${sometimes(text`{{else}}${content}`)}`
    // Deliberate: WireMock binds no parameter of a block that names too many, and binds them after `else` too.
    const scoped = (helpers, args, second = fc.constant('')) =>
      parameter ? block(helpers, text`${args} as |${parameter}${second}|`, content) : block(helpers, args, branches)
    return either(
      block(words`if unless`, value, branches),
      scoped(words`each`, collection, either('', ' i')),
      scoped(words`with`, either(collection, value)),
      scoped(words`parameters.list parameters.map`, fc.constant('')),
      scoped(words`arrayJoin`, text`',' ${collection}`),
      block(words`eq neq and or contains`, text`${simpleValue} ${simpleValue}`, branches),
      block(words`trim`, fc.constant(''), content),
      text`{{#if ${value}}}${content}{{else if ${value}}}${content}{{/if}}`,
    )
  })
  return repeated(statement, 1, 3)
}

// Deliberate: where `this` is null, WireMock's `../` finds nothing, so it is used only where `this` has a value.
const outwards = block(words`with`, literal, text`{{../a}}{{else}}{{../${words`a c`}}}`)

const template = either(
  // Large templates often fail as a whole, so helpers and loops are also tried by themselves.
  repeated(tag(callsOn(literal, literal)), 4, 10, '|'),
  tag(fallibleCallsOn(literal)),
  block(words`each`, collection, repeated(tag(relativeName), 1, 4, '|')),
  // Deliberate: inside a block with `as |item|`, WireMock's `this.a` is empty, as is a dotted name that passes through
  // the current `this`. So a template has either parameters and dotted names, or relative names.
  templatesOf(either(name, dottedName), words`item v`),
  // Deliberate: WireMock prints the outermost `this` with the address of a Java object, so a block hides it.
  text`{{#with (parseJson '{"a":"top","c":[5]}')}}${templatesOf(either(name, relativeName))}${sometimes(outwards)}{{/with}}`,
)

export const templateCases = fc.record({
  stub: template.map((body) => ({ response: { body, transformerParameters: PARAMETERS } })),
  bodies: fc.array(object, { minLength: 1, maxLength: 2 }),
})
