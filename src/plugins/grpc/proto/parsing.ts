import type { DescMessage, Message } from '@bufbuild/protobuf'
import type { Tokens } from './tokens.ts'

/** A declaration that can have options, and the type of those. */
export interface OptionTarget {
  owner: { options?: Message }
  type: DescMessage
}

/** `(rules).string.min_len = 1`, as it is written. */
export interface OptionStatement {
  /** A part in parentheses names an extension. */
  name: { text: string; isExtension: boolean }[]
  /** In the protobuf text format. */
  value: string
  offset: number
}

/** An option that names an extension, and so must wait until all files are linked. */
export interface CustomOption extends OptionStatement, OptionTarget {
  /** The messages around it, outermost first. */
  scope: string[]
}

/** What a .proto file says beyond its descriptor. */
export interface Source {
  text: string
  /** Where each declaration starts, and each import, by the name that it asks for. */
  offsets: Map<object | string, number>
  customOptions: CustomOption[]
}

/** The state of the parser in one file. */
export interface Parsing {
  tokens: Tokens
  source: Source
  syntax: 'proto2' | 'proto3' | 'editions'
  scope: string[]
}

/** Remembers where a declaration starts, for the errors that show only when files are linked. */
export function placed<T extends object>({ source }: Parsing, offset: number, declaration: T): T {
  source.offsets.set(declaration, offset)
  return declaration
}
