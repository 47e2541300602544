import { TextDecoder } from 'node:util'

type Decode = (bytes: Buffer) => string

const REPLACEMENT = '\ufffd'
const WINDOWS_1252_FROM_0X80 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ'

/** Where TextDecoder has no such charset or means another by the name. Names are in lower case, without punctuation. */
const DECODERS: [names: RegExp, decode: Decode][] = [
  [/^((iso)?88591(1987)?|(csiso)?latin1|l1|(cp|ibm)?819|isoir100)$/, (bytes) => bytes.toString('latin1')],
  [/^((us|cs)?ascii7?|us|646|iso646(us|irv\d+)|ansix34\d+|(cp|ibm)367|isoir6)$/, decodeAscii],
  [/^(windows|cp|ibm|ansi)1252$/, decodeWindows1252],
  [/^((iso)?88599(1989)?|(csiso)?latin5|l5|(cp|ibm)?920|isoir148)$/, decodeLatin5],
  [/^(utf16|unicode(big)?)$/, (bytes) => decodeUtf16(bytes, 'be', 'marked')],
  [/^(unicodelittle|xutf16lebom)$/, (bytes) => decodeUtf16(bytes, 'le', 'marked')],
  [/^(x?utf16be|unicodebigunmarked|iso10646ucs2)$/, (bytes) => decodeUtf16(bytes, 'be', 'unmarked')],
  [/^(x?utf16le|unicodelittleunmarked)$/, (bytes) => decodeUtf16(bytes, 'le', 'unmarked')],
  [/^utf32$/, (bytes) => decodeUtf32(bytes, bytes.toString('hex', 0, 4) === 'fffe0000' ? 'le' : 'be')],
  [/^x?utf32be(bom)?$/, (bytes) => decodeUtf32(bytes, 'be')],
  [/^x?utf32le(bom)?$/, (bytes) => decodeUtf32(bytes, 'le')],
]

/** From Java's spellings to TextDecoder's. */
const LABELS: [names: RegExp, label: string][] = [
  [/^(?:iso)?8859(\d\d?)(?:fdis)?$/, 'iso-8859-$1'],
  [/^latin[09]$/, 'iso-8859-15'],
  [/^x?(?:windows|cp|ms|ibm|ansi)(125\d|874)$/, 'windows-$1'],
  [/^(?:cp|ibm)866$/, 'ibm866'],
  [/^koi8([ru])$/, 'koi8-$1'],
  [/^x?macroman$/, 'macintosh'],
  [/^x?maccyrillic$/, 'x-mac-cyrillic'],
  [/^x?euc(jp|kr)$/, 'euc-$1'],
  [/^tis620$/, 'tis-620'],
  [/^iso2022jp$/, 'iso-2022-jp'],
  [/^x?(?:windows|cp|ms)932$/, 'shift_jis'],
  [/^x?(?:(?:windows|cp|ms|mswin)936|euccn)$/, 'gbk'],
  [/^x?(?:windows|cp|ms)949$/, 'euc-kr'],
  [/^x?(?:windows|cp|ms)950$/, 'big5'],
]

/** The `charset` parameter of a content type. */
export function charsetOf(contentType: string | undefined): string | undefined {
  return contentType && /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1]
}

export function isUtf8Name(charset: string): boolean {
  return /^utf-?8$/i.test(charset)
}

/** Decodes as Java does, so a UTF-8 byte order mark stays. An unknown charset is read as UTF-8. */
export function decodeText(bytes: Buffer, charset?: string): string {
  if (charset === undefined || isUtf8Name(charset)) return bytes.toString('utf8')
  const name = charset.toLowerCase().replace(/[^a-z0-9]/g, '')
  const decode = DECODERS.find(([names]) => names.test(name))?.[1]
  if (decode) return decode(bytes)
  const spelling = LABELS.find(([names]) => names.test(name))
  try {
    return new TextDecoder(spelling ? name.replace(...spelling) : charset, { ignoreBOM: true }).decode(bytes)
  } catch {
    return bytes.toString('utf8')
  }
}

function decodeAscii(bytes: Buffer): string {
  return decodeWithTable(bytes, 0x80, REPLACEMENT.repeat(0x80))
}

/** Some versions of Node read this charset as Latin-1. */
function decodeWindows1252(bytes: Buffer): string {
  return decodeWithTable(bytes, 0x80, WINDOWS_1252_FROM_0X80)
}

function decodeLatin5(bytes: Buffer): string {
  return decodeWithTable(bytes, 0xd0, 'ĞÑÒÓÔÕÖ×ØÙÚÛÜİŞßàáâãäåæçèéêëìíîïğñòóôõö÷øùúûüış')
}

/** Latin-1, except for the bytes from `first` on that the table covers. */
function decodeWithTable(bytes: Buffer, first: number, table: string): string {
  const units = new Uint16Array(bytes).map((byte) =>
    byte >= first && byte < first + table.length ? table.charCodeAt(byte - first) : byte,
  )
  return Buffer.from(units.buffer).toString('utf16le')
}

function decodeUtf16(bytes: Buffer, defaultOrder: 'be' | 'le', form: 'marked' | 'unmarked'): string {
  const mark = form === 'marked' ? bytes.toString('hex', 0, 2) : ''
  const order = { feff: 'be', fffe: 'le' }[mark] ?? defaultOrder
  return new TextDecoder(`utf-16${order}`, { ignoreBOM: form === 'unmarked' }).decode(bytes)
}

function decodeUtf32(bytes: Buffer, order: 'be' | 'le'): string {
  const chars: string[] = []
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = order === 'be' ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at)
    if (at > 0 || code !== 0xfeff) chars.push(code <= 0x10ffff ? String.fromCodePoint(code) : REPLACEMENT)
  }
  return chars.join('') + (bytes.length % 4 === 0 ? '' : REPLACEMENT)
}
