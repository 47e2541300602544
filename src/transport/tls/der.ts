// As much of ASN.1's DER as certificates and key stores need. Node reads X.509 but cannot write it, and the library
// that can has to patch the global Reflect.

export function element(tag: number, ...contents: Buffer[]): Buffer {
  const content = Buffer.concat(contents)
  const length = bigEndian(content.length)
  const header = content.length < 0x80 ? [tag, content.length] : [tag, 0x80 | length.length, ...length]
  return Buffer.concat([Buffer.from(header), content])
}

export const sequence = (...items: Buffer[]): Buffer => element(0x30, ...items)
export const set = (...items: Buffer[]): Buffer => element(0x31, ...items)
export const octetString = (bytes: Buffer): Buffer => element(0x04, bytes)
export const utf8String = (text: string): Buffer => element(0x0c, Buffer.from(text))
export const bitString = (bytes: Buffer, unusedBits = 0): Buffer => element(0x03, Buffer.of(unusedBits), bytes)
/** `[number] EXPLICIT` */
export const tagged = (number: number, item: Buffer): Buffer => element(0xa0 | number, item)
export const TRUE = element(0x01, Buffer.of(0xff))
export const NULL = element(0x05)

/** A number that is not negative. */
export function integer(value: number | bigint): Buffer {
  const bytes = bigEndian(value)
  return element(0x02, Buffer.from((bytes[0] as number) < 0x80 ? [] : [0]), bytes)
}

export function objectId(dotted: string): Buffer {
  const [first = 0, second = 0, ...rest] = dotted.split('.').map(Number)
  const bytes = [first * 40 + second, ...rest].flatMap((arc) => {
    const digits = [arc & 0x7f]
    for (let left = arc >> 7; left > 0; left >>= 7) digits.unshift(0x80 | (left & 0x7f))
    return digits
  })
  return element(0x06, Buffer.from(bytes))
}

/** X.509 wants a two-digit year before 2050, and a four-digit year from then on. */
export function time(date: Date): Buffer {
  const text = date.toISOString().replace(/[-:T]|\.\d+/g, '')
  return date.getUTCFullYear() < 2050 ? element(0x17, Buffer.from(text.slice(2))) : element(0x18, Buffer.from(text))
}

/** The elements inside a sequence that is known to be well formed, each with its header. */
export function itemsOf(parent: Buffer): Buffer[] {
  const items: Buffer[] = []
  for (let rest = contentOf(parent); rest.length > 0; ) {
    const { end } = extentOf(rest)
    items.push(rest.subarray(0, end))
    rest = rest.subarray(end)
  }
  return items
}

/** An element without its header. */
export function contentOf(item: Buffer): Buffer {
  return item.subarray(extentOf(item).start)
}

function extentOf(bytes: Buffer): { start: number; end: number } {
  const first = bytes.readUInt8(1)
  if (first < 0x80) return { start: 2, end: 2 + first }
  const start = 2 + (first & 0x7f)
  return { start, end: start + bytes.readUIntBE(2, start - 2) }
}

function bigEndian(value: number | bigint): Buffer {
  const hex = value.toString(16)
  return Buffer.from(hex.length % 2 === 0 ? hex : `0${hex}`, 'hex')
}
