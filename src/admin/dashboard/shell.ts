import { isUtf8 } from 'node:buffer'

const PLAIN_WORD = /^[\w./:-]+$/
// A terminal acts on a pasted control character before the shell sees any quotes, and invisible ones hide what is run.
const UNPASTABLE = /[^\P{C}\n]/u

/** Whether these bytes can stand in quotes as they are. */
export function isPastable(bytes: Buffer): boolean {
  return isUtf8(bytes) && !UNPASTABLE.test(bytes.toString())
}

/** One word of a POSIX shell that stands for these bytes. They must hold no NUL, which no argument can. */
export function shellWord(bytes: Buffer): string {
  return isPastable(bytes) ? quote(bytes.toString()) : `"$(${printCommand(bytes)})"`
}

/** A command that prints any bytes. `printf` is part of the shell, so the limit on arguments does not apply. */
export function printCommand(bytes: Buffer): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`
  return `printf '${bytes.toString('latin1').replace(/^-|[^ -~]|['%\\]/g, octal)}'`
}

// The fish shell reads `\'` and `\\` as escapes even within single quotes, so such a backslash goes outside them too.
function quote(text: string): string {
  return PLAIN_WORD.test(text) ? text : `'${text.replace(/'|\\(?=['\\]|$)/g, "'\\$&'")}'`
}
