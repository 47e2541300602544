import { mkdir } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { SetupError } from '../../model/errors.ts'
import { diskError, isMissing } from './disk-errors.ts'
import { deleteDurably, writeDurably } from './durable-write.ts'
import { isWithin, realPathOf } from './walk.ts'

/** A path that a symbolic link takes out of the root folder. */
export class OutsideRootError extends SetupError {}

/** `mappings/` or `__files/`: a folder that is made on the first write, and that no write leaves through a link. */
export class Subfolder {
  readonly path: string

  constructor(path: string) {
    this.path = resolve(path)
  }

  /** Whether a real path lies under the root folder, or under this one, which may itself be a link to elsewhere. */
  allows(realPath: string): boolean {
    return [this.path, dirname(this.path)].some((folder) => isWithin(realPathOf(folder) ?? folder, realPath))
  }

  /** Writes to where a link leads, so that the link stays one. */
  async write(file: string, content: Buffer): Promise<void> {
    const path = join(this.path, file)
    this.#mustStayInside(path)
    try {
      await mkdir(dirname(path), { recursive: true })
      await writeDurably(realPathOf(path) ?? path, content)
    } catch (error) {
      throw diskError('write', path, error)
    }
  }

  /** Deletes a link itself, not what it leads to. Does nothing if there is no such file. */
  async remove(file: string): Promise<void> {
    const path = join(this.path, file)
    this.#mustStayInside(dirname(path))
    try {
      await deleteDurably(path)
    } catch (error) {
      if (!isMissing(error)) throw diskError('delete', path, error)
    }
  }

  /** Judges a path that does not exist yet by the nearest folder above it that does. */
  #mustStayInside(path: string): void {
    for (let existing = path; existing.length > this.path.length; existing = dirname(existing)) {
      const realPath = realPathOf(existing)
      if (realPath === undefined) continue
      if (this.allows(realPath)) return
      throw new OutsideRootError(`Cannot change ${path}: a symbolic link takes it out of the root folder`)
    }
  }
}
