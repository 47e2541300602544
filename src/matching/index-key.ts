import type { MockRequest, RequestView } from '../model/request.ts'

/** What a probe found: one value, or else a set of none or several. */
export type Reading = string | ReadonlySet<string>

/** Something to read from a request, such as a header or the second segment of the path. */
export interface Probe {
  /** Probes of the same name must read the same, for one of them stands in for all. */
  readonly name: string
  /** Whether each probe of this kind may have to go through the whole body. */
  readonly costly?: boolean
  read(request: MockRequest): Reading
}

/** A value that a probe finds in every request that a pattern matches. It may find it in other requests too. */
export interface IndexKey {
  readonly probe: Probe
  readonly value: string
}

/** Bounds the depth of the index. Stubs that agree in this many values are tried one by one. */
export const MAX_KEYS = 500

export const NOTHING: ReadonlySet<string> = new Set()

const READINGS: RequestView<Map<string, Reading>> = { read: () => new Map() }

/** A probe that reads a request once, however many stubs have one of its name. */
export function cachedProbe(name: string, read: (request: MockRequest) => readonly string[], costly = false): Probe {
  return {
    name,
    costly,
    read(request) {
      const readings = request.view(READINGS)
      let reading = readings.get(name)
      if (reading === undefined) {
        const values = read(request)
        reading = values.length === 1 ? (values[0] as string) : new Set(values)
        readings.set(name, reading)
      }
      return reading
    },
  }
}
