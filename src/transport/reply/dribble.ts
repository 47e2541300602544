import type { ChunkedDribbleDelay } from '../../model/mapping.ts'

/**
 * Spreads a body over the dribble's duration, with a pause before each chunk. Chunks are of equal size, and the last
 * takes what is left. A body of unknown length cannot be divided, so there each piece that arrives is a chunk.
 */
export async function* dribble(
  pieces: Iterable<Buffer> | AsyncIterable<Buffer>,
  length: number | undefined,
  { numberOfChunks, totalDuration }: ChunkedDribbleDelay,
  sleep: (milliseconds: number) => Promise<void>,
): AsyncIterable<Buffer> {
  const count = Math.max(1, Math.min(numberOfChunks, length ?? numberOfChunks))
  const chunkSize = length === undefined ? undefined : Math.floor(length / count)
  const start = performance.now()
  // Measured from the start, so that late timers do not add up.
  const waitForChunk = (chunk: number): Promise<void> =>
    sleep(start + (totalDuration * chunk) / count - performance.now())
  let begun = 0
  let leftOfChunk = 0

  for await (let piece of pieces) {
    while (piece.length > 0) {
      if (leftOfChunk === 0) {
        await waitForChunk(++begun)
        leftOfChunk = begun === count ? Infinity : (chunkSize ?? piece.length)
      }
      const part = piece.subarray(0, leftOfChunk)
      piece = piece.subarray(part.length)
      leftOfChunk -= part.length
      yield part
    }
  }
  if (begun > 0 && begun < count) await waitForChunk(count)
}
