import { isMap, isNode, isSeq, type Node, Pair, Scalar, type ScalarTag, visit, YAMLMap, YAMLSeq } from 'yaml'
import {
  entriesOf,
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  keysOf,
} from '../../dialects/json/value.ts'
import { isMergeKey, keyText, YamlFile } from '../../dialects/yaml.ts'
import { isWrittenAlike, listsLineUp, objectsLineUp, type ParsedText } from './file-format.ts'

/** YAML. This module is heavy: import it lazily. */
export function parseYamlFile(text: string): ParsedText {
  const file = new YamlFile(text)
  return {
    value: file.value,
    locate: (pointer) => file.locate(pointer),
    rewrite(revised, removed): string {
      const printed = rewrite(text, revised, removed)
      return text.includes('\r\n') ? printed.replace(/\r?\n/g, '\r\n') : printed
    },
  }
}

/** Edits the syntax tree, and reads the result back, since an edit under an anchor also reaches its aliases. */
function rewrite(text: string, revised: JsonValue, removed: ReadonlySet<number>): string {
  const wanted = removed.size > 0 ? withoutStubs(revised as JsonObject, removed) : revised
  const attempt = (prepare: (file: YamlFile) => void): string | undefined => {
    const file = new YamlFile(text)
    prepare(file)
    const { document } = file
    document.contents = revise(document.contents, file.value, revised)
    const stubs = removed.size > 0 && document.get('mappings')
    if (isSeq(stubs)) stubs.items = stubs.items.filter((_, index) => !removed.has(index))
    try {
      const printed = print(file, text)
      return isWrittenAlike(new YamlFile(printed).value, wanted) ? printed : undefined
    } catch {
      // An alias has lost its anchor.
      return undefined
    }
  }
  return attempt(() => {}) ?? attempt(expandAliases) ?? printAfresh(wanted)
}

function withoutStubs(document: JsonObject, removed: ReadonlySet<number>): JsonObject {
  return { ...document, mappings: (document.mappings as JsonValue[]).filter((_, index) => !removed.has(index)) }
}

function expandAliases(file: YamlFile): void {
  visit(file.document, {
    Alias: (_, alias) => {
      const copy = (file.targetOf(alias) as Node).clone() as Node
      return Object.assign(copy, { anchor: undefined, comment: alias.comment, commentBefore: alias.commentBefore })
    },
  })
}

function printAfresh(value: JsonValue): string {
  const file = new YamlFile('')
  file.document.contents = nodeOf(value)
  return print(file, '')
}

/** Prints numbers as they are spelled, which the library's own tags do not always do. */
const SPELLED_NUMBER: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => typeof value === 'bigint' || isJsonNumber(value),
  resolve: (source) => source,
  stringify: ({ source, value }) => source ?? String(value),
}

function print({ document }: YamlFile, like: string): string {
  const otherTags = document.schema.tags.filter(({ tag }) => !/:(?:int|float)$/.test(tag))
  const numberTags = document.schema.tags.filter((tag) => !otherTags.includes(tag))
  // The number tags stay for their tests, by which text that looks like a number gets its quotes.
  document.schema.tags = [...otherTags, SPELLED_NUMBER, ...numberTags.map((tag) => ({ ...tag, identify: undefined }))]
  return document.toString({ lineWidth: 0, indentSeq: !/^- /m.test(like) })
}

/** The node for `after`: the same one where it can be edited, and else a new one with the same comments. */
function revise(node: unknown, before: JsonValue, after: JsonValue): Node {
  if (isNode(node) && isWrittenAlike(before, after)) return node
  if (isSeq(node) && listsLineUp(before, after)) {
    node.items = after.map((item, index) => revise(node.items[index], (before as JsonValue[])[index] ?? null, item))
    return node
  }
  if (isMap(node) && objectsLineUp(before, after) && reviseMembers(node, before as JsonObject, after)) return node
  const { comment, commentBefore, spaceBefore } = isNode(node) ? node : new Scalar(null)
  return Object.assign(nodeOf(after), { comment, commentBefore, spaceBefore })
}

/** False if a member is to go that `<<` might bring back. */
function reviseMembers(map: YAMLMap, before: JsonObject, after: JsonObject): boolean {
  const dropsAMember = keysOf(before).some((key) => !Object.hasOwn(after, key))
  if (dropsAMember && map.items.some(({ key }) => isMergeKey(key))) return false
  map.items = map.items.filter(({ key }) => isMergeKey(key) || Object.hasOwn(after, keyText(key) ?? ''))
  const pairs = new Map(map.items.map((pair) => [keyText(pair.key), pair]))
  for (const [key, value] of entriesOf(after)) {
    const pair = pairs.get(key)
    if (pair) pair.value = revise(pair.value, before[key] ?? null, value)
    else if (!Object.hasOwn(before, key) || !isWrittenAlike(before[key], value)) map.items.push(pairOf([key, value]))
  }
  return true
}

function nodeOf(value: JsonValue): Node {
  if (Array.isArray(value)) return Object.assign(new YAMLSeq(), { items: value.map(nodeOf) })
  if (isJsonObject(value)) return Object.assign(new YAMLMap(), { items: entriesOf(value).map(pairOf) })
  return new Scalar(value)
}

function pairOf([key, value]: [string, JsonValue]): Pair {
  const name = new Scalar(key)
  if (key === '<<') name.type = Scalar.QUOTE_DOUBLE
  return new Pair(name, nodeOf(value))
}
