import fc from 'fast-check'

/** Texts made of a syntax's own tokens, which get much further into its parser than random characters do. */
export function soup(tokens: string, maxLength = 16): fc.Arbitrary<string> {
  const token = fc.constantFrom(...tokens.trim().split(/\s+/), ' ', '\n')
  const anyCharacter = fc.string({ unit: 'binary', maxLength: 1 })
  return fc
    .array(fc.oneof({ arbitrary: token, weight: 20 }, anyCharacter), { maxLength, size: 'max' })
    .map((parts) => parts.join(''))
}

/** Runs something that may refuse its input with one kind of error. Any other error fails the test. */
export function mayRefuse(refusal: new (...args: never[]) => Error, run: () => unknown): void {
  try {
    run()
  } catch (error) {
    if (!(error instanceof refusal)) throw error
  }
}
