// The package's own toPem() loses certificate chains, and fails on the entries without a name that OpenSSL writes.
declare module 'jks-js/lib/keystore/PKCS12Parser.js' {
  interface Bag {
    attributes: { friendlyName?: string[] }
  }

  export default class Pkcs12Parser {
    constructor(store: Buffer, password: string)
    parse(): Bag[]
    toPem(bags: Bag[]): Record<string, { ca?: string; key?: string }>
  }
}
