import { cachedProbe, type IndexKey, NOTHING, type Probe } from './index-key.ts'
import { GAP, type Sketch, segmentEnd, WIDE_GAP } from './sketch.ts'

/** What a URL pattern looks at: the path alone, or the query too. */
export type UrlPart = 'path' | 'url'

const EITHER_GAP = new RegExp(`[${GAP}${WIDE_GAP}]`)

/** A key for each literal segment of a sketch, and for the literal start and end of each segment that varies. */
export function keysOfSketch(sketch: Sketch, part: UrlPart): IndexKey[] {
  const keys: IndexKey[] = []
  let isPlaceKnown = true
  for (const [place, segment] of sketch.split('/').entries()) {
    const addKey = (value: string, cut: number): void => {
      if (value === '') return
      keys.push({ probe: isPlaceKnown ? segmentProbe(part, place, cut) : anySegmentProbe(part, cut), value })
    }
    const [start = '', end] = segment.split(EITHER_GAP)
    addKey(start, end === undefined ? 0 : start.length)
    if (segment.includes(WIDE_GAP)) isPlaceKnown = false
    if (end !== undefined) addKey(end, -end.length)
  }
  return keys
}

function segmentProbe(part: UrlPart, place: number, cut: number): Probe {
  return {
    name: `${part} segment ${place} cut ${cut}`,
    read(request) {
      const text = request[part]
      let start = 0
      for (let passed = 0; passed < place; passed++) {
        start = text.indexOf('/', start) + 1
        if (start === 0) return NOTHING
      }
      return cutTo(text.slice(start, segmentEnd(text, start)), cut)
    },
  }
}

function anySegmentProbe(part: UrlPart, cut: number): Probe {
  return cachedProbe(`${part} segments cut ${cut}`, (request) =>
    request[part].split('/').map((segment) => cutTo(segment, cut)),
  )
}

/** The first `cut` characters; the last ones if it is negative, and all if it is 0. */
function cutTo(segment: string, cut: number): string {
  return cut > 0 ? segment.slice(0, cut) : segment.slice(cut)
}
