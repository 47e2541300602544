import { join } from 'node:path'
import { BadFilesError } from '../../model/errors.ts'
import { reasonOf } from '../../store/folder/disk-errors.ts'
import { type FoundFile, walk } from '../../store/folder/walk.ts'

export const FOLDER = 'grpc'

// Editors and macOS leave hidden files with the same ending beside the real ones.
const SCHEMA_FILE = /(?:^|\/)[^./][^/]*\.(?:proto|dsc|desc)$/i

/** The .proto files and descriptor sets of a root folder, by path. */
export function findSchemaFiles(rootDir: string): FoundFile[] {
  const { files, unreadableFolders } = walk(join(rootDir, FOLDER))
  const problems = unreadableFolders.map(({ path, error }) => ({
    file: `${FOLDER}/${path}`,
    message: `it cannot be read: ${reasonOf(error)}`,
  }))
  if (problems.length > 0) throw new BadFilesError(problems)
  return files.filter(({ path }) => SCHEMA_FILE.test(path)).sort((a, b) => (a.path < b.path ? -1 : 1))
}
