import type { CompiledStub, Finding } from '../compiled-stub.ts'
import type { Space } from '../space.ts'
import { checkBodyFile } from './body-file.ts'
import { findSlips } from './slips.ts'

/** All that can be said against one stub: what adding it logs, and what a server would find only when a request came. */
export async function reviewStub(space: Space, stub: CompiledStub): Promise<Finding[]> {
  return [...stub.findings, ...(await checkBodyFile(space, stub)), ...findSlips(space.engine, stub)]
}
