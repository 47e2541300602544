import type { JsonObject, JsonValue } from '../../dialects/json/value.ts'
import { object } from '../../model/read/object.ts'
import type { InnerServices } from '../../model/services.ts'
import { nonEmptyText, randomText, settleKeyPair } from '../keys/key-pairs.ts'

/** `settings.extended.jwt`. */
export type JwtKeys = Record<
  'hs256Secret' | `${'rs256' | 'es256'}${'PublicKeyId' | 'PublicKey' | 'PrivateKey'}`,
  string
>

const givenKeys = object<Partial<JwtKeys>>({
  hs256Secret: nonEmptyText,
  rs256PublicKeyId: nonEmptyText,
  rs256PublicKey: nonEmptyText,
  rs256PrivateKey: nonEmptyText,
  es256PublicKeyId: nonEmptyText,
  es256PublicKey: nonEmptyText,
  es256PrivateKey: nonEmptyText,
})

/** The keys in force, once they have been made. */
export function jwtKeysOf({ settings }: InnerServices): JwtKeys | undefined {
  return settings.extended?.jwt as JwtKeys | undefined
}

export async function settleJwtKeys(input: JsonValue, block: JsonObject | undefined): Promise<JsonObject> {
  const given = givenKeys.parse(input)
  const current = block as JwtKeys | undefined
  const known = { ...current, ...given }
  const [rsa, ec] = await Promise.all([
    settleKeyPair('RSA', 'rs256', given, current),
    settleKeyPair('P-256', 'es256', given, current),
  ])
  return {
    hs256Secret: known.hs256Secret ?? randomText(36),
    rs256PublicKeyId: known.rs256PublicKeyId ?? randomText(30),
    ...rsa.fields,
    es256PublicKeyId: known.es256PublicKeyId ?? randomText(30),
    ...ec.fields,
  }
}
