import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { decodeTextFile, encodeTextFile, TextFileError } from '../../src/dialects/text-file.ts'
import { holds } from '../support/property.ts'

const ENCODINGS = ['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be']

test.each(ENCODINGS.flatMap((encoding) => [[encoding, true] as const, [encoding, false] as const]))(
  '%s (byte order mark: %s) is read, and written back the same way',
  (encoding, addBOM) => {
    const bytes = iconv.encode('{"é✓😀\ufffd"}\r\n', encoding, { addBOM })
    expect(decodeTextFile(bytes)).toBe('{"é✓😀\ufffd"}\r\n')
    expect(encodeTextFile('[😀]', bytes)).toEqual(iconv.encode('[😀]', encoding, { addBOM }))
  },
)

test.each([
  [Buffer.from('a\r\nZ\xfcrich', 'latin1'), 'the byte 0xFC is not valid UTF-8', 'line 2, column 2'],
  [Buffer.from([...Buffer.from('é\ufffd'), 0xef, 0xbf]), 'the byte 0xEF is not valid UTF-8', 'line 1, column 3'],
  [Buffer.from('\ufeffa\n\ud800b', 'utf16le'), 'starts as UTF-16 but is damaged', 'line 2, column 1'],
  [Buffer.from('a\0b', 'latin1'), 'starts as UTF-16 but is damaged', 'line 1, column 2'],
  [Buffer.from('a\0\0\0\xff\xff\xff\xff', 'latin1'), 'starts as UTF-32 but is damaged', 'line 1, column 2'],
])('bytes that are no text are refused, with their place (%#)', (bytes, reason, place) => {
  expect(() => decodeTextFile(bytes)).toThrow(new RegExp(`${reason}.*${place}`))
})

test('any bytes are either refused or read without loss', () => {
  const byte = fc.constantFrom(0, 0x41, 0xff, 0xfe, 0xef, 0xbb, 0xbf, 0xd8, 0xdc, 0xc3, 0xa9)
  const property = fc.property(fc.array(byte, { maxLength: 8 }), (codes) => {
    const bytes = Buffer.from(codes)
    try {
      return encodeTextFile(decodeTextFile(bytes), bytes).equals(bytes)
    } catch (error) {
      return error instanceof TextFileError
    }
  })
  holds(property, 2000)
})
