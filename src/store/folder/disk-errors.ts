import { codeOf, messageOf, SetupError } from '../../model/errors.ts'

const REASONS = new Map([
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EROFS', 'the file system is read-only'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'permission is denied'],
  ['EBUSY', 'it is in use, or is mounted on its own; mount its folder instead'],
  ['EISDIR', 'it is a folder'],
  ['ENOTDIR', 'a file stands where a folder should be'],
  ['EEXIST', 'a file stands where a folder should be'],
  ['ENAMETOOLONG', 'the name is too long'],
  ['ELOOP', 'its symbolic links go round in a loop'],
])

/** Whether the path that failed leads to nothing. */
export function isMissing(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(codeOf(error))
}

/** Why the disk refused, in plain words. */
export function reasonOf(error: unknown): string {
  return REASONS.get(codeOf(error)) ?? messageOf(error)
}

/** "Cannot write /srv/mappings/a.json: the disk is full" */
export function diskError(action: 'read' | 'write' | 'delete', path: string, cause: unknown): SetupError {
  return new SetupError(`Cannot ${action} ${path}: ${reasonOf(cause)}`, { cause })
}
