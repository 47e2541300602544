import type { MultipartPattern } from '../model/request-pattern.ts'
import { DataBuilder } from './data-builder.ts'
import { withHeaderPattern } from './named-members.ts'
import { containing, type MultiValueInput, toValuePattern, type ValueInput } from './value-patterns.ts'

/** Describes a part of a multipart body. */
export class MultipartBuilder extends DataBuilder<MultipartPattern> {
  /** The part is the form field of this name. */
  withName(name: string): this {
    // To the server `name` is only a label; the header does the matching.
    return this.with({ name }).withHeader('Content-Disposition', containing(`name="${name}"`))
  }

  /** The part is a file of this name. */
  withFileName(fileName: string): this {
    const named = this.with({ fileName })
    // WireMock skips a pattern that has nothing but a file name.
    return this.data.headers ? named : named.withHeader('Content-Disposition', containing(`filename="${fileName}"`))
  }

  /** The part has this header. */
  withHeader(name: string, pattern: MultiValueInput): this {
    return this.with({ headers: withHeaderPattern(this.data.headers, name, toValuePattern(pattern)) })
  }

  /** The part's content fits this pattern, as well as any given before. */
  withBody(pattern: ValueInput): this {
    return this.with({ bodyPatterns: [...(this.data.bodyPatterns ?? []), toValuePattern(pattern)] })
  }

  /** Whether one part is enough (`ANY`, the default), or every part must fit (`ALL`). */
  matchingType(matchingType: 'ANY' | 'ALL'): this {
    return this.with({ matchingType })
  }
}

/** Begins the description of a part, which is the form field `name` if that is given. */
export function aMultipart(name?: string): MultipartBuilder {
  const part = new MultipartBuilder({ matchingType: 'ANY' })
  return name === undefined ? part : part.withName(name)
}
