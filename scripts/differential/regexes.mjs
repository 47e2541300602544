import fc from 'fast-check'
import { either, nested, repeated, sometimes, text, words } from './grammar.mjs'

// Deliberate: `\X`, `\b{g}` and `\N{name}` are refused, so they are left out.
const letter = words`a b a b c A 1 _ - é É 😀`
const escaped = words`\d \D \w \W \s \S \h \H \v \n \r \t \. \- \\ \x61 \u0062 \0141 \x{1F600} \cJ \Qa.\E \Q\E`
const property = words`\p{L} \pL \P{L} \p{Lu} \p{Ll} \p{Lower} \p{Upper} \p{Alpha} \p{Alnum} \p{Punct} \p{Space} \p{ASCII}
  \p{IsLatin} \p{InBasicLatin} \p{IsAlphabetic} \p{IsLowercase} \p{javaLowerCase} \p{So} \p{gc=Nd} \P{Lower}`
const member = either(letter, words`a-c A-Z 0-9 à-ÿ . $ * | (`, escaped, property)
const bracketed = (item) => text`[${sometimes(words`^`)}${repeated(item, 1, 3)}]`
const innerClass = bracketed(member)
const charClass = either(
  innerClass,
  bracketed(either(member, innerClass)),
  text`[${member}&&${either(innerClass, member)}]`,
)

const quantifier = text`${words`* + ? * + ? {2} {0} {1,} {0,2} {1,3}`}${sometimes(words`? +`)}`
const flags = words`i s m x d u U iu iU -s -i md i-s`
const position = either(words`^ $ \b \B \A \z \Z \G`, text`(?${flags})`)
const atom = either(letter, letter, '.', ' ', escaped, property, charClass, words`\R \1 \2 \k<n>`)
const choiceOf = (piece) => repeated(repeated(piece, 0, 3), 1, 2, '|')
const opening = either(words`( ( (?: (?: (?> (?= (?! (?<n>`, text`(?${flags}:`)
const simplePiece = either(text`${atom}${sometimes(quantifier, 2)}`, text`${letter}${sometimes(quantifier, 2)}`)
// Deliberate: a look-behind gets its right answer where Java cannot measure it or overflows, so these are all short.
const shortPiece = either(text`${either(letter, escaped, charClass, '(a)')}${sometimes(words`? {2}`)}`, position)
const lookBehind = text`${words`(?<= (?<!`}${choiceOf(shortPiece)})`
const piece = nested(2, simplePiece, (inner) =>
  either(
    text`${opening}${choiceOf(inner)})${sometimes(quantifier, 2)}`,
    text`(${choiceOf(inner)})${sometimes(quantifier)}`,
    position,
    lookBehind,
  ),
)
const slip = sometimes(words`( ) [ ] { } * \ {,2} {2,1} \y (?P<n>a) [b-a] \p{Nope} #`, 15)
const regex = text`${sometimes(text`(?${flags})`)}${repeated(piece, 1, 3)}${slip}${sometimes(text`|${piece}`, 5)}`

const character = either(letter, letter, letter, fc.constantFrom(...' \n\r\t.B\u0085\u00a0\u2028ſ٣\u0301', '\r\n'))
const bodies = fc.array(repeated(character, 1, 6), { minLength: 1, maxLength: 8 })
// Deliberate: Java's search and its look-behind can start between the halves of an emoji. Ours never split a character.
const withoutEmoji = (texts) => texts.map((body) => body.replaceAll('😀', 'é'))
const bodiesToSearch = bodies.map(withoutEmoji)

const matching = ([matches, texts]) => ({
  stub: { request: { bodyPatterns: [{ matches }] } },
  bodies: /\(\?<[=!]/.test(matches) ? withoutEmoji(texts) : texts,
})
const showing = (body) => ({ response: { body } })

/** Few texts match as a whole, so most cases search, and show what was found. */
export const regexCases = either(
  fc.tuple(regex, bodies).map(matching),
  fc.tuple(text`.*(?:${regex}).*`, bodies).map(matching),
  fc.record({
    stub: text`{{regexExtract request.body '${regex}' default='none'}}`.map(showing),
    bodies: bodiesToSearch,
  }),
  fc.record({
    stub: text`{{regexExtract request.body '(${regex})' 'all' default='none'}}{{#each all}}<{{this}}>{{/each}}`.map(
      showing,
    ),
    bodies: bodiesToSearch,
  }),
)
