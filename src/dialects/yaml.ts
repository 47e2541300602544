import {
  type Alias,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  type Scalar,
  visit,
  type YAMLError,
  type YAMLMap,
} from 'yaml'
import { pointerSteps } from './json/locate.ts'
import type { Position } from './json/syntax-error.ts'
import {
  entriesOf,
  isJsonObject,
  type JsonValue,
  MAX_JSON_DEPTH,
  numberFrom,
  objectFrom,
  spellsJsonNumber,
} from './json/value.ts'
import { TextFileError } from './text-file.ts'

/** How many values the aliases of one file may stand for. Ten lines of aliases can ask for billions. */
const MAX_ALIASED_VALUES = 1_000_000

const QUOTE_TEMPLATES = 'put a value that starts with {{ in quotes'

/** A YAML 1.2 file as JSON data, with its aliases and `<<` merges expanded. This module is heavy: import it lazily. */
export class YamlFile {
  /** Numbers keep their spelling and keys their order. */
  readonly value: JsonValue
  /** The syntax tree, with its comments. */
  readonly document: Document
  readonly #lines = new LineCounter()
  readonly #targets = new Map<Alias, Node | undefined>()
  #aliasedValues = 0

  /** Throws `TextFileError` for text that is not YAML, or that JSON cannot hold. */
  constructor(text: string) {
    // The library does not take a lone carriage return for the line break that it is.
    const lines = text.replace(/\r(?!\n)/g, '\n')
    this.document = parseDocument(lines, { lineCounter: this.#lines, prettyErrors: false, intAsBigInt: true })
    const error = this.document.errors[0] ?? this.document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED')
    if (error) throw new TextFileError(explain(error), this.#positionAt(error.pos[0]))
    this.#findTargets()
    this.value = this.#convert(this.document.contents, 0)
  }

  /** Where a JSON pointer leads: to an item, to a member's key, or to the nearest parent that is written out. */
  locate(pointer: string): Position {
    let node: unknown = this.document.contents
    let place = node
    for (const step of pointerSteps(pointer)) {
      const parent = this.targetOf(node)
      const pair = isMap(parent) ? parent.items.find(({ key }) => keyText(key) === step) : undefined
      node = isSeq(parent) ? parent.items[Number(step)] : pair?.value
      place = pair?.key ?? node ?? place
    }
    return this.#positionOf(place)
  }

  /** The node that an alias stands for, or any other node itself. */
  targetOf(node: unknown): unknown {
    return isAlias(node) ? this.#targets.get(node) : node
  }

  // The library's own look-up searches the whole document for each alias.
  #findTargets(): void {
    const anchors = new Map<string, Node>()
    visit(this.document, {
      Node: (_, node) => {
        if (isAlias(node)) this.#targets.set(node, anchors.get(node.source))
        else if (node.anchor) anchors.set(node.anchor, node)
      },
    })
  }

  #convert(node: unknown, depth: number, alias?: Alias): JsonValue {
    if (depth > MAX_JSON_DEPTH) {
      this.#fail(`this contains itself, or nests deeper than the limit of ${MAX_JSON_DEPTH} levels`, alias ?? node)
    }
    if (alias && ++this.#aliasedValues > MAX_ALIASED_VALUES) {
      this.#fail(`the aliases in this file stand for more than the limit of ${MAX_ALIASED_VALUES} values`, alias)
    }
    if (isAlias(node)) {
      const advice = 'put text that starts with * in quotes'
      const target = this.targetOf(node) ?? this.#fail(`no &${node.source} comes before this alias; ${advice}`, node)
      return this.#convert(target, depth + 1, alias ?? node)
    }
    if (isSeq(node)) return node.items.map((item) => this.#convert(item, depth + 1, alias))
    if (isMap(node)) return this.#convertMap(node, depth, alias)
    return isScalar(node) ? this.#convertScalar(node) : null
  }

  #convertMap(map: YAMLMap, depth: number, alias: Alias | undefined): JsonValue {
    const members = new Map<string, JsonValue>()
    for (const { key, value } of map.items) {
      const name = keyText(this.targetOf(key)) ?? this.#fail(`a key must be text; ${QUOTE_TEMPLATES}`, map)
      const member = this.#convert(value, depth + 1, alias)
      if (!isMergeKey(key)) {
        members.set(name, member)
        continue
      }
      for (const source of Array.isArray(member) ? member : [member]) {
        if (!isJsonObject(source)) return this.#fail('`<<` takes a map, or a list of maps', key)
        for (const [inherited, itsValue] of entriesOf(source))
          if (!members.has(inherited)) members.set(inherited, itsValue)
      }
    }
    return objectFrom(members)
  }

  #convertScalar(scalar: Scalar): JsonValue {
    const { value, source = '' } = scalar
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value
    // Dates and binary data, which only a tag or a `%YAML 1.1` line brings about, stay as they are written.
    if (typeof value !== 'number' && typeof value !== 'bigint') return source
    if (spellsJsonNumber(source)) return numberFrom(source)
    // A postcode or an account number, which would lose its zeros as a number.
    if (/^[-+]?0\d+$/.test(source)) return source
    if (typeof value === 'number' && !Number.isFinite(value)) this.#fail(`JSON has no number ${source}`, scalar)
    return numberFrom(String(value))
  }

  #fail(reason: string, node: unknown): never {
    throw new TextFileError(reason, this.#positionOf(node))
  }

  #positionOf(node: unknown): Position {
    return this.#positionAt((node as Node | null)?.range?.[0] ?? 0)
  }

  #positionAt(offset: number): Position {
    const { line, col } = this.#lines.linePos(offset)
    return line === 0 ? { line: 1, column: 1 } : { line, column: col }
  }
}

/** A key as it is written, so that `1.0` and `null` are text like any other. Undefined if it is no scalar. */
export function keyText(key: unknown): string | undefined {
  return isScalar(key) ? (key.source ?? String(key.value)) : undefined
}

/** Whether this is the `<<` that brings in the members of other maps. */
export function isMergeKey(key: unknown): boolean {
  return isScalar(key) && key.type === 'PLAIN' && key.source === '<<'
}

const QUOTE_COLONS = 'check the indentation, and put text that holds ": " in quotes'

const EXPLANATIONS: Partial<Record<YAMLError['code'], string>> = {
  BAD_DQ_ESCAPE: 'this backslash starts no escape; for a regex, use single quotes',
  BLOCK_AS_IMPLICIT_KEY: `a key cannot start here; ${QUOTE_COLONS}`,
  DUPLICATE_KEY: 'this key is already in the same map; remove one, or check the indentation',
  MULTIPLE_DOCS: 'a second document starts here, but a file may hold only one',
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs',
  TAG_RESOLVE_FAILED: 'this tag is unknown or does not fit its value; put text that starts with ! in quotes',
}

function explain({ code, message }: YAMLError): string {
  if (/call stack/i.test(message)) return 'this nests too deeply'
  return EXPLANATIONS[code] ?? `this is not valid YAML: ${message}`
}
