// Writes generators of text as grammar rules.
import fc from 'fast-check'

/** A generator that fills in a template literal: text`${left} == ${right}`. Backslashes stay as they are written. */
export function text({ raw }, ...parts) {
  return fc.tuple(...parts).map((values) => String.raw({ raw }, ...values))
}

/** One of the words, which are separated by white space. */
export function words({ raw }) {
  return fc.constantFrom(...raw[0].trim().split(/\s+/))
}

/** One of some generators and fixed texts. A case shrinks towards the first, which also ends a recursion. */
export function either(...choices) {
  const generators = choices.map((choice) => (typeof choice === 'string' ? fc.constant(choice) : choice))
  return fc.oneof({ withCrossShrink: true }, ...generators)
}

export function repeated(item, minLength, maxLength, separator = '') {
  return fc.array(item, { minLength, maxLength, size: 'max' }).map((items) => items.join(separator))
}

/** Nothing, except once in so many times. */
export function sometimes(item, times = 3) {
  return fc.oneof({ withCrossShrink: true }, { arbitrary: fc.constant(''), weight: times - 1 }, item)
}

/** A rule that uses itself, to a limited depth. */
export function nested(depth, leaf, rule) {
  return depth === 0 ? leaf : either(leaf, rule(nested(depth - 1, leaf, rule)))
}
