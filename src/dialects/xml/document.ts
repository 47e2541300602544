import { attempt, DialectError } from '../dialect-error.ts'
import { type ParsedXml, parseXmlTree } from './parse.ts'

/** A parsed document. It keeps what is derived from it, so that many stubs share that work. */
export class XmlDocument {
  readonly tree: ParsedXml
  readonly #derived = new Map<string, unknown>()

  constructor(tree: ParsedXml) {
    this.tree = tree
  }

  /** Computes a value once for each key. */
  derive<T>(key: string, compute: () => T): T {
    if (!this.#derived.has(key)) this.#derived.set(key, compute())
    return this.#derived.get(key) as T
  }
}

/** Throws a DialectError with the line and column. A prefix that nothing declares is no error here. */
export function parseXml(text: string): XmlDocument {
  return new XmlDocument(parseXmlTree(text))
}

export function tryParseXml(text: string): XmlDocument | undefined {
  const document = attempt(parseXml, text)
  return document instanceof DialectError ? undefined : document
}
