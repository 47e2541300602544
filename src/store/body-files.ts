import { posix } from 'node:path'
import { InvalidInputError, SetupError } from '../model/errors.ts'
import type { BodyFiles } from '../model/services.ts'

/** The files under `__files`, as the admin API changes them. */
export interface BodyFileStore extends BodyFiles {
  /** Every path, with forward slashes, sorted by code unit. */
  list(): Promise<string[]>
  /** Rejects with `InvalidInputError` for a path that cannot name a file in the folder. */
  write(path: string, content: Buffer): Promise<void>
  /** Does nothing if there is no such file. */
  remove(path: string): Promise<void>
}

const FOLDER = '__files/'

/** The one spelling of a path within `__files`, or undefined if it leaves that folder or cannot name a file. */
export function normaliseBodyPath(path: string): string | undefined {
  // Mappings written on Windows use backslashes.
  const slashed = path.replaceAll('\\', '/')
  if (/^\/|^[a-z]:\/|\0/i.test(slashed)) return undefined
  const normal = posix.normalize(FOLDER + slashed)
  return normal.startsWith(FOLDER) && !normal.endsWith('/') ? normal.slice(FOLDER.length) : undefined
}

export function noSuchBodyFile(path: string): SetupError {
  return new SetupError(`There is no file ${JSON.stringify(path)} in __files`)
}

export function unusableBodyPath(path: string): InvalidInputError {
  return new InvalidInputError([{ pointer: '', message: `${JSON.stringify(path)} cannot name a file in __files` }])
}
