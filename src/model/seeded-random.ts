/** Numbers from 0 up to 1, the same for the same seed. This is SplitMix32: quick and even, and of no use for secrets. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0
  return () => {
    state = (state + 0x9e3779b9) | 0
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32
  }
}

const HEX_BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'))

/** A version 4 UUID drawn from `random`, so that a seed fixes it. */
export function drawUuid(random: () => number): string {
  const four = (fixed = 0, range = 0x10000): string => {
    const bits = fixed + Math.floor(random() * range)
    return `${HEX_BYTES[bits >> 8]}${HEX_BYTES[bits & 0xff]}`
  }
  return `${four()}${four()}-${four()}-${four(0x4000, 0x1000)}-${four(0x8000, 0x4000)}-${four()}${four()}${four()}`
}
