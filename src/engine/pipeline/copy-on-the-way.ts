import { pipeline, Transform } from 'node:stream'
import type { StreamedBody } from '../../model/response.ts'

/**
 * Passes a body on while copying its first `limit` bytes. `onEnd`, which must not fail, is called once, and the last
 * byte waits for it: a client that has the whole reply can then count on finding it in the journal.
 */
export function copyOnTheWay(
  body: StreamedBody,
  limit: number,
  onEnd: (bytes: Buffer, isWhole: boolean) => Promise<void>,
): StreamedBody {
  const chunks: Buffer[] = []
  let seen = 0
  let ending: Promise<void> | undefined
  const end = (isComplete: boolean): Promise<void> => {
    ending ??= onEnd(Buffer.concat(chunks, Math.min(seen, limit)), isComplete && seen <= limit)
    return ending
  }
  const stream = new Transform({
    transform(chunk: Buffer, _encoding, pass): void {
      if (seen < limit) chunks.push(chunk)
      seen += chunk.length
      if (seen === body.length) void end(true).then(() => pass(null, chunk))
      else pass(null, chunk)
    },
    flush(finish): void {
      void end(true).then(() => finish())
    },
  })
  pipeline(body.stream, stream, () => void end(false))
  return { ...body, stream }
}
