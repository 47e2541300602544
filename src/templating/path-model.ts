import { percentDecode } from '../model/named-values.ts'
import { TemplateObject, type TemplateValue } from './values.ts'

/** `request.path`. WireMock decodes it, except where the stub has a path template. */
export function pathModel(path: string, variables: ReadonlyMap<string, string> | undefined): TemplateObject {
  return variables ? new TemplatedPath(path, variables) : new SegmentedPath(percentDecode(path))
}

/** It prints as the path, and is a list of its segments. */
class SegmentedPath extends TemplateObject {
  constructor(private readonly path: string) {
    super()
  }

  override items(): string[] {
    return this.path.split('/').filter((segment) => segment !== '')
  }

  override toString(): string {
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
    return this.variables.get(name)
  }

  override entries(): [string, string][] {
    return [...this.items().map((segment, index): [string, string] => [String(index), segment]), ...this.variables]
  }
}
