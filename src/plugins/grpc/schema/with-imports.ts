import type { DescFile } from '@bufbuild/protobuf'

/** A file and all that it needs, each before those that it imports. */
export function withImports(first: DescFile): DescFile[] {
  const files = new Set<DescFile>()
  const visit = (file: DescFile): void => {
    if (files.has(file)) return
    file.dependencies.forEach(visit)
    files.add(file)
  }
  visit(first)
  return [...files].reverse()
}
