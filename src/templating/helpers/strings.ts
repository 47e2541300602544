import { javaTrim } from '../../dialects/java-trim.ts'
import type { Helper, HelperCall } from '../helper.ts'
import { isNull, isTruthy, printValue, type TemplateValue } from '../values.ts'
import { inputText, quoted, requireInteger, spendOnText, textOf } from './arguments.ts'

const ELLIPSIS = '...'

/** Handlebars.java's string helpers work on the printed form, but for a falsy value give their next argument. */
function stringHelper(change: (text: string, call: HelperCall) => string): Helper {
  return (call) => {
    if (isTruthy(call.subject)) return change(textOf(call, call.subject), call)
    return isNull(call.args[1]) ? undefined : printValue(call.args[1])
  }
}

/** A letter whose capital is two letters, such as ß, stays as it is. */
function capitalizeFirst(text: string): string {
  return text.replace(/^./su, (first) => (first.toUpperCase().length === first.length ? first.toUpperCase() : first))
}

function capitalize(text: string, { named }: HelperCall): string {
  return (named.get('fully') === true ? text.toLowerCase() : text).split(' ').map(capitalizeFirst).join(' ')
}

function substring(text: string, { args }: HelperCall): string {
  const start = requireInteger(args[1], 'the start')
  const end = requireInteger(args[2], 'the end', text.length)
  if (start >= 0 && start <= end && end <= text.length) return text.slice(start, end)
  throw new Error(`${start} to ${end} is not within a text of ${text.length} characters`)
}

function replace(call: HelperCall, text: string, target: string, replacement: string): string {
  const pieces = target === '' ? ['', ...text, ''] : text.split(target)
  const length = text.length + (pieces.length - 1) * (replacement.length - target.length)
  call.reserve(length)
  spendOnText(call, length + pieces.length)
  return pieces.join(replacement)
}

function abbreviate(text: string, { args }: HelperCall): string {
  const width = requireInteger(args[1], 'the width')
  if (width <= ELLIPSIS.length) throw new Error(`the width must be at least ${ELLIPSIS.length + 1}`)
  return text.length <= width ? text : text.slice(0, width - ELLIPSIS.length) + ELLIPSIS
}

/** Pads to `size=` with `pad=`. `before` says how much of the padding goes on the left. */
function padding(before: (missing: number) => number): Helper {
  return stringHelper((text, call) => {
    const size = requireInteger(call.named.get('size'), '`size`')
    const pad = printValue(call.named.get('pad')) || ' '
    call.reserve(size)
    spendOnText(call, Math.max(0, size))
    return text.padStart(text.length + before(size - text.length), pad).padEnd(size, pad)
  })
}

function slugify(text: string): string {
  return javaTrim(text.toLowerCase())
    .replace(/[^\p{L}\s]/gu, '')
    .replace(/\s/g, '-')
}

function stripTags(text: string): string {
  // Cutting at the last `>` first keeps a long run of `<` from being scanned again and again.
  const end = text.lastIndexOf('>') + 1
  return text.slice(0, end).replace(/<[^>]*>/g, '') + text.slice(end)
}

/** Breaks lines at spaces. A word that is longer than a line is left whole. */
function wordWrap(text: string, { args }: HelperCall): string {
  const width = Math.max(1, requireInteger(args[1], 'the width'))
  const lines: string[] = []
  let start = 0
  for (;;) {
    while (text[start] === ' ') start++
    if (text.length - start <= width) break
    const lastSpace = text.slice(start, start + width + 1).lastIndexOf(' ')
    const end = lastSpace < 0 ? text.indexOf(' ', start + width) : start + lastSpace
    if (end < 0) break
    lines.push(text.slice(start, end))
    start = end + 1
  }
  return [...lines, text.slice(start)].join('\n')
}

function yesno({ subject, named }: HelperCall): TemplateValue {
  if (!isNull(subject) && typeof subject !== 'boolean') throw new Error(`${quoted(subject)} is not a boolean`)
  const word = isNull(subject) ? 'maybe' : subject ? 'yes' : 'no'
  return named.get(word) ?? word
}

function base64(call: HelperCall): string {
  const text = inputText(call)
  if (call.named.get('decode') !== true) {
    const encoded = Buffer.from(text).toString('base64')
    return printValue(call.named.get('padding')) === 'false' ? encoded.replaceAll('=', '') : encoded
  }
  // Node skips what is not base64, which would hide a mistake.
  const padded = text.endsWith('=')
  if (/^[A-Za-z\d+/]*={0,2}$/.test(text) && (padded ? text.length % 4 === 0 : text.length % 4 !== 1)) {
    return Buffer.from(text, 'base64').toString()
  }
  throw new Error(`${quoted(text)} is not base64`)
}

export const stringHelpers: Record<string, Helper> = {
  upper: stringHelper((text) => text.toUpperCase()),
  lower: stringHelper((text) => text.toLowerCase()),
  capitalize: stringHelper(capitalize),
  capitalizeFirst: stringHelper(capitalizeFirst),
  substring: stringHelper(substring),
  replace: stringHelper((text, call) => replace(call, text, printValue(call.args[1]), printValue(call.args[2]))),
  cut: (call) =>
    isTruthy(call.subject) ? replace(call, textOf(call, call.subject), printValue(call.args[1] ?? ' '), '') : '',
  abbreviate: stringHelper(abbreviate),
  ljust: padding(() => 0),
  rjust: padding((missing) => missing),
  center: padding((missing) => Math.floor(missing / 2)),
  slugify: stringHelper(slugify),
  stripTags: stringHelper(stripTags),
  wordWrap: stringHelper(wordWrap),
  defaultIfEmpty: (call) => (isTruthy(call.subject) ? textOf(call, call.subject) : (call.args[1] ?? '')),
  yesno,
  trim: (call) => javaTrim(inputText(call)),
  base64,
}
