import { isUtf8 } from 'node:buffer'
import { DialectError } from './dialect-error.ts'
import { type Position, positionAt } from './json/syntax-error.ts'

/** Something at one place in a file that keeps it from being read. */
export class TextFileError extends DialectError {
  override readonly name: string = 'TextFileError'

  /** `reason` is the message without the place, for callers that show the place in their own way. */
  constructor(
    readonly reason: string,
    readonly position: Position,
  ) {
    super(`${reason} (line ${position.line}, column ${position.column})`)
  }
}

/** How a file spells its characters: in units of so many bytes, and perhaps after a byte order mark. */
interface Encoding {
  unit: 1 | 2 | 4
  bigEndian: boolean
}

const BYTE_ORDER_MARK = '\ufeff'

/**
 * The text of a file as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte order mark.
 * Throws `TextFileError` for anything else, because a code page cannot be told from another.
 */
export function decodeTextFile(bytes: Buffer): string {
  const text = decode(bytes)
  return text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text
}

/** Encodes a file's new text as its old bytes were encoded. */
export function encodeTextFile(text: string, like: Buffer): Buffer {
  const marked = decode(like).startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK + text : text
  const { unit, bigEndian } = encodingOf(like)
  if (unit === 1) return Buffer.from(marked)
  if (unit === 2) return bigEndian ? Buffer.from(marked, 'utf16le').swap16() : Buffer.from(marked, 'utf16le')
  const bytes = Buffer.from(Uint32Array.from([...marked], (character) => character.codePointAt(0) as number).buffer)
  return bigEndian ? bytes.swap32() : bytes
}

/** Without a mark, the zeros beside the first character, which is ASCII in any format of ours, give it away. */
function encodingOf(bytes: Buffer): Encoding {
  const [first, second, third, fourth] = [bytes[0], bytes[1], bytes[2], bytes[3]]
  if (first === 0) return { unit: second === 0 ? 4 : 2, bigEndian: true }
  if (first === 0xfe && second === 0xff) return { unit: 2, bigEndian: true }
  const wide = second === 0 || (first === 0xff && second === 0xfe)
  if (!wide) return { unit: 1, bigEndian: false }
  return { unit: third === 0 && fourth === 0 ? 4 : 2, bigEndian: false }
}

function decode(bytes: Buffer): string {
  const { unit, bigEndian } = encodingOf(bytes)
  if (unit === 1) return decodeUtf8(bytes)
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % unit)))
  if (bigEndian) units[unit === 2 ? 'swap16' : 'swap32']()
  const text = unit === 2 ? units.toString('utf16le') : decodeUtf32(units)
  const broken = text.search(/\p{Surrogate}/u)
  if (broken < 0 && units.length === bytes.length) return text
  const reason = `this file starts as UTF-${unit * 8} but is damaged here; save it as UTF-8`
  throw new TextFileError(reason, positionAt(text, broken < 0 ? text.length : broken))
}

/** What is no character becomes a lone surrogate, which the caller looks for. */
function decodeUtf32(units: Buffer): string {
  const codes = Array.from({ length: units.length / 4 }, (_, index) => units.readUInt32LE(index * 4))
  return codes.map((code) => String.fromCodePoint(code > 0x10ffff ? 0xd800 : code)).join('')
}

function decodeUtf8(bytes: Buffer): string {
  const text = bytes.toString()
  if (isUtf8(bytes)) return text
  const readAs = Buffer.from(text)
  let offset = bytes.findIndex((byte, index) => byte !== readAs[index])
  if (offset < 0) offset = bytes.length
  // A broken sequence may start as the replacement character does, so go back to where that character starts.
  while (((readAs[offset] as number) & 0xc0) === 0x80) offset--
  const before = bytes.toString('utf8', 0, offset)
  const byte = bytes.toString('hex', offset, offset + 1).toUpperCase()
  const reason = `the byte 0x${byte} is not valid UTF-8, so the file may be in a code page; save it as UTF-8`
  throw new TextFileError(reason, positionAt(before, before.length))
}
