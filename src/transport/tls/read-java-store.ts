import { createPrivateKey, X509Certificate } from 'node:crypto'
import jks from 'jks-js'
import Pkcs12Parser from 'jks-js/lib/keystore/PKCS12Parser.js'
import { messageOf } from '../../model/errors.ts'
import type { StoreContents } from './stores.ts'

const JKS_MAGIC = 'feedfeed'
const DER_SEQUENCE = 0x30

/** Reads a JKS or PKCS12 file. What it throws completes the sentence "Cannot read the store: …". */
export function readJavaStore(bytes: Buffer, password: string): StoreContents {
  const isJks = bytes.toString('hex', 0, 4) === JKS_MAGIC
  if (!isJks && bytes[0] !== DER_SEQUENCE) throw new Error('it is not a PEM, PKCS12 or JKS file.')
  try {
    return isJks ? readJks(bytes, password) : readPkcs12(bytes, password)
  } catch (error) {
    const isPassword = /password/i.test(messageOf(error))
    throw new Error(isPassword ? 'the password is wrong.' : `it is not a valid ${isJks ? 'JKS' : 'PKCS12'} file.`)
  }
}

function readJks(bytes: Buffer, password: string): StoreContents {
  const entries = jks.parseJks(bytes, password)
  return {
    certificates: entries
      .flatMap((entry) => ('chain' in entry ? entry.chain : [entry.cert]))
      .map(({ value }) => new X509Certificate(value).toString()),
    keys: entries
      .filter((entry) => 'chain' in entry)
      .map((entry) => (keyPassword) => createPrivateKey(jks.decrypt(entry.protectedPrivateKey, keyPassword))),
  }
}

function readPkcs12(bytes: Buffer, password: string): StoreContents {
  const parser = new Pkcs12Parser(bytes, password)
  const bags = parser.parse().map((bag, index) => ({ ...bag, attributes: { friendlyName: [`${index}`] } }))
  const entries = Object.values(parser.toPem(bags))
  return {
    certificates: entries.flatMap(({ ca }) => ca ?? []),
    keys: entries.flatMap(({ key }) => (key ? () => createPrivateKey(key) : [])),
  }
}
