import { create, mergeFromBinary, type Registry, toBinary } from '@bufbuild/protobuf'
import { fromText } from '@bufbuild/protobuf/txtpb'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import type { OptionStatement, OptionTarget, Parsing } from './parsing.ts'
import type { Tokens } from './tokens.ts'

/** Reads `option name = value;`, if that comes next. */
export function takeOption(parsing: Parsing, target: OptionTarget): boolean {
  if (!parsing.tokens.take('option')) return false
  parseOption(parsing, target)
  parsing.tokens.expect(';')
  return true
}

/** Reads `[name = value, …]`, if that comes next. `takeSpecial` gets the first look at each. */
export function takeOptionList(parsing: Parsing, target: OptionTarget, takeSpecial?: () => boolean): void {
  if (!parsing.tokens.take('[')) return
  do {
    if (!takeSpecial?.()) parseOption(parsing, target)
  } while (parsing.tokens.take(','))
  parsing.tokens.expect(']')
}

/** Sets an option, whose extensions must have their full names. Throws if the value does not fit. */
export function applyOption(
  { owner, type }: OptionTarget,
  { name, value }: OptionStatement,
  registry?: Registry,
): void {
  const path = name.map(({ text, isExtension }) => (isExtension ? `[${text}]` : text))
  const option = fromText(type, `${path.join(' { ')}: ${value}${' }'.repeat(path.length - 1)}`, { registry })
  owner.options ??= create(type)
  // Merged as bytes, so that several statements can each set a part of one extension.
  mergeFromBinary(type, owner.options, toBinary(type, option))
}

export function spellOption({ name }: OptionStatement): string {
  return name.map(({ text, isExtension }) => (isExtension ? `(${text})` : text)).join('.')
}

function parseOption({ tokens, source, scope }: Parsing, target: OptionTarget): void {
  const { offset } = tokens
  const name = parseName(tokens)
  tokens.expect('=')
  const option = { name, value: parseValue(tokens), offset }
  if (name.some(({ isExtension }) => isExtension)) {
    source.customOptions.push({ ...option, ...target, scope: [...scope] })
    return
  }
  const known = target.type.fields.map((field) => field.name)
  const first = name[0]?.text as string
  if (!known.includes(first)) tokens.fail(`unknown option \`${first}\`${didYouMean(first, known)}`, offset)
  try {
    applyOption(target, option)
  } catch {
    tokens.fail(`the option \`${spellOption(option)}\` cannot be ${option.value}`, offset)
  }
}

function parseName(tokens: Tokens): OptionStatement['name'] {
  const parts: OptionStatement['name'] = []
  do {
    const isExtension = tokens.take('(')
    parts.push({ text: isExtension ? tokens.dottedName('an option') : tokens.word('an option'), isExtension })
    if (isExtension) tokens.expect(')')
  } while (tokens.take('.'))
  return parts
}

function parseValue(tokens: Tokens): string {
  if (tokens.peek().text === '{') return parseBraces(tokens)
  let value = tokens.take('-') ? '-' : ''
  const { kind } = tokens.peek()
  if (kind === 'symbol' || kind === 'end') tokens.unexpected('a value')
  do value += tokens.next().text
  while (kind === 'string' && tokens.peek().kind === 'string')
  return value
}

/** The text from a brace to its partner, without the comments, which the text format writes in another way. */
function parseBraces(tokens: Tokens): string {
  const opened = tokens.offset
  let [value, end, depth] = ['', opened, 0]
  do {
    const { kind, text, offset } = tokens.next()
    if (kind === 'end') tokens.fail('this `{` is never closed', opened)
    if (text === '{') depth++
    if (text === '}') depth--
    value += offset > end ? ` ${text}` : text
    end = offset + text.length
  } while (depth > 0)
  return value
}
