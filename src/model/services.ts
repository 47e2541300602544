import type { Readable } from 'node:stream'
import type { JsonObject } from '../dialects/json/value.ts'
import type { Admin } from './admin.ts'
import type { Settings } from './mapping.ts'

/** Where a server writes what it has to say. */
export interface Log {
  /** Detail that only `--verbose` shows. */
  debug(message: string): void
  info(message: string): void
  warn(message: string): void
  error(message: string): void
}

/** One version of a file under `__files`. The same object stands for it until the file changes. */
export interface BodyFile {
  readonly size: number
  /** In epoch milliseconds. */
  readonly modified: number
  /** The content, unless the file is too large to keep in memory. */
  readonly bytes: Buffer | undefined
  /** The whole content, or the bytes from `start` to `end`, both included. */
  stream(range?: { start: number; end: number }): Readable
}

/** The files under `__files`. A path that would leave that folder names no file. */
export interface BodyFiles {
  /** Undefined if there is no such file. */
  open(path: string): Promise<BodyFile | undefined>
  /** The whole content. Rejects, naming the path, if there is no such file. */
  read(path: string): Promise<Buffer>
}

/** What a server offers to extensions. */
export interface Services {
  readonly admin: Admin
  readonly files: BodyFiles
  readonly log: Log
  /** The server's clock, in epoch milliseconds. */
  now(): number
  /** A number from 0 up to 1, repeatable under `seed`. */
  random(): number
}

/** What it offers to its own parts and to built-in plugins besides. */
export interface InnerServices extends Services {
  /** The settings in force. A block that is made on first use is missing until then. */
  readonly settings: Settings
  /** A block of `settings.extended`, made now if this is its first use. */
  settingsBlock(key: string): Promise<JsonObject>
}
