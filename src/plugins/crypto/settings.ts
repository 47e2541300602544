import type { KeyObject } from 'node:crypto'
import type { JsonObject, JsonValue } from '../../dialects/json/value.ts'
import { object } from '../../model/read/object.ts'
import { DAY, makeCertificate } from '../../transport/tls/certificate.ts'
import { nonEmptyText, randomText, refuse, settleKeyPair } from '../keys/key-pairs.ts'
import { parseCertificate } from '../keys/pem.ts'

/** `settings.extended.certificate`. */
export type SigningKeys = Record<'rsa256PublicKey' | 'rsa256PrivateKey' | 'x509Certificate' | 'hmacSecret', string>

const givenKeys = object<Partial<SigningKeys>>({
  rsa256PublicKey: nonEmptyText,
  rsa256PrivateKey: nonEmptyText,
  x509Certificate: nonEmptyText,
  hmacSecret: nonEmptyText,
})

export async function settleSigningKeys(input: JsonValue, block: JsonObject | undefined): Promise<JsonObject> {
  const given = givenKeys.parse(input)
  const current = block as SigningKeys | undefined
  const { privateKey, fields } = await settleKeyPair('RSA', 'rsa256', given, current)
  const belongs = (text: string | undefined): boolean =>
    text !== undefined && (parseCertificate(text)?.checkPrivateKey(privateKey) ?? false)
  if (given.x509Certificate !== undefined && !belongs(given.x509Certificate)) {
    refuse('x509Certificate', 'expected a certificate in PEM that belongs to `rsa256PrivateKey`')
  }
  return {
    ...fields,
    x509Certificate: given.x509Certificate ?? [current?.x509Certificate].find(belongs) ?? selfSigned(privateKey),
    hmacSecret: given.hmacSecret ?? current?.hmacSecret ?? randomText(36),
  }
}

function selfSigned(key: KeyObject): string {
  return makeCertificate({ commonName: 'wiremock', key, notAfter: new Date(Date.now() + 3652 * DAY) }).toString()
}
