import { percentDecode } from '../model/named-values.ts'
import { TemplateObject, type TemplateValue } from './values.ts'

/** `request.path`. WireMock decodes it, except where the stub has a path template. */
export function pathModel(path: string, variables: ReadonlyMap<string, string> | undefined): TemplateObject {
  return variables ? new TemplatedPath(path, variables) : new SegmentedPath(percentDecode(path))
}

/** It prints as the path, and is a list of its segments. */
class SegmentedPath extends TemplateObject {
  constructor(protected readonly path: string) {
    super()
  }

  override items(): string[] {
    return segmentsOf(this.path)
  }

  override toString(): string {
    return this.path
  }

  override toPlain(): string {
    return this.path
  }
}

/** It is also a map, of the segments by their place and of the variables by their name. */
class TemplatedPath extends SegmentedPath {
  constructor(
    path: string,
    private readonly variables: ReadonlyMap<string, string>,
  ) {
    super(path)
  }

  override member(name: string): TemplateValue {
    return this.variables.get(name) ?? (/^\d+$/.test(name) ? (segmentsOf(this.path)[Number(name)] ?? null) : undefined)
  }

  /** In WireMock a loop over this kind of path starts with the nothing before the first slash. */
  override items(): string[] {
    return ['', ...segmentsOf(this.path)]
  }

  override entries(): [string, string][] {
    return [...new Map([...Object.entries(segmentsOf(this.path)), ...this.variables])]
  }
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '')
}
