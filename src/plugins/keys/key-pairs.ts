import { createPublicKey, generateKeyPair, type KeyObject, randomInt } from 'node:crypto'
import { promisify } from 'node:util'
import { InvalidInputError } from '../../model/errors.ts'
import { strictText } from '../../model/read/scalars.ts'
import { parsePrivateKey, parsePublicKey, printKey } from './pem.ts'

const LETTERS_AND_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789'

const KINDS = {
  RSA: {
    generate: () => promisify(generateKeyPair)('rsa', { modulusLength: 2048 }),
    fits: (key: KeyObject) => key.asymmetricKeyType === 'rsa',
  },
  'P-256': {
    generate: () => promisify(generateKeyPair)('ec', { namedCurve: 'P-256' }),
    fits: (key: KeyObject) => key.asymmetricKeyDetails?.namedCurve === 'prime256v1',
  },
}

type Block = Partial<Record<string, string>>

export const nonEmptyText = strictText.refine((value, reading) => value || reading.refuse('this must not be empty'))

/** Never from the seeded source: a secret should not follow from a number on a command line. */
export function randomText(length: number): string {
  return Array.from({ length }, () => LETTERS_AND_DIGITS[randomInt(LETTERS_AND_DIGITS.length)]).join('')
}

/**
 * The fields `PREFIXPublicKey` and `PREFIXPrivateKey` of a settings block: as given, or else as they are, or else new.
 * A private key alone is enough. Throws `InvalidInputError` for a key that is unreadable or is not the other's partner.
 */
export async function settleKeyPair(
  kind: keyof typeof KINDS,
  prefix: string,
  given: Block,
  current: Block = {},
): Promise<{ privateKey: KeyObject; fields: Record<string, string> }> {
  const [publicField, privateField] = [`${prefix}PublicKey`, `${prefix}PrivateKey`]
  const privateText =
    given[privateField] ?? current[privateField] ?? printKey((await KINDS[kind].generate()).privateKey)
  const privateKey = parsePrivateKey(privateText)
  if (!privateKey || !KINDS[kind].fits(privateKey))
    refuse(privateField, `expected an unencrypted ${kind} private key in PEM`)

  const partner = createPublicKey(privateKey)
  const isPartner = (text: string | undefined): boolean =>
    text !== undefined && (parsePublicKey(text)?.equals(partner) ?? false)
  if (given[publicField] !== undefined && !isPartner(given[publicField])) {
    refuse(publicField, `this is not the public key of \`${privateField}\`; give both keys, or the private one alone`)
  }
  const publicText = given[publicField] ?? [current[publicField]].find(isPartner) ?? printKey(partner)
  return { privateKey, fields: { [publicField]: publicText, [privateField]: privateText } }
}

export function refuse(field: string, message: string): never {
  throw new InvalidInputError([{ pointer: `/${field}`, message }])
}
