import { randomUUID } from 'node:crypto'
import { open, rename, rm, stat, unlink } from 'node:fs/promises'
import { dirname, join } from 'node:path'

/** Whether a file is one that is being written, or was when the process was killed. */
export function isTemporary(name: string): boolean {
  return name.startsWith('.stubwire-') && name.endsWith('.tmp')
}

/** Replaces a file in one step, so that a kill leaves either the old content or the new, and never half of one. */
export async function writeDurably(path: string, content: Buffer): Promise<void> {
  const old = await stat(path).catch(() => undefined)
  const temporary = join(dirname(path), `.stubwire-${randomUUID()}.tmp`)
  const file = await open(temporary, 'wx')
  try {
    try {
      // Some mounted file systems have no modes, and that is no reason to give up.
      if (old?.isFile()) await file.chmod(old.mode).catch(() => {})
      await file.writeFile(content)
      await file.sync()
    } finally {
      await file.close()
    }
    await rename(temporary, path)
  } catch (error) {
    await rm(temporary, { force: true })
    throw error
  }
  await syncFolder(dirname(path))
}

export async function deleteDurably(path: string): Promise<void> {
  await unlink(path)
  await syncFolder(dirname(path))
}

/** Makes a changed name survive a power cut, where the system can: Windows cannot sync a folder. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined)
  await folder?.sync().catch(() => {})
  await folder?.close()
}
