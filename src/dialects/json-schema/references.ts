import { unescape as percentDecode } from 'node:querystring'
import { pointerSteps } from '../json/locate.ts'
import { entriesOf, isJsonObject, type JsonObject, type JsonValue, memberOf } from '../json/value.ts'

const ROOT_URI = 'stubwire:/schema'
/** Keywords whose values are data, in which `$id` means nothing. */
const DATA = new Set(['const', 'default', 'enum', 'example', 'examples'])
/** Keywords whose values map names of the user's choosing to schemas. */
const NAMED = new Set(['$defs', 'definitions', 'dependencies', 'dependentSchemas', 'patternProperties', 'properties'])

/** The ids and anchors of one schema document. A reference can lead nowhere else. */
export class References {
  private readonly targets = new Map<string, JsonValue>()
  private readonly bases = new Map<JsonObject, string>()
  /** By anchor name, then by the URI of the resource. `$recursiveAnchor` has the empty name. */
  private readonly dynamicAnchors = new Map<string, Map<string, JsonObject>>()

  constructor(
    root: JsonValue,
    private readonly draft: number,
  ) {
    this.targets.set(ROOT_URI, root)
    this.register(root, ROOT_URI)
  }

  /** The URI that references in a schema are relative to. */
  baseOf(schema: JsonObject): string {
    return this.bases.get(schema) ?? ROOT_URI
  }

  resolve(reference: string, from: JsonObject): JsonValue | undefined {
    const { uri, fragment } = split(reference, this.baseOf(from))
    if (fragment !== '' && !fragment.startsWith('/')) return this.targets.get(`${uri}#${fragment}`)
    return pointerSteps(fragment).reduce(childOf, this.targets.get(uri))
  }

  dynamicTargets(anchor: string): ReadonlyMap<string, JsonObject> {
    return this.dynamicAnchors.get(anchor) ?? new Map()
  }

  private register(schema: JsonValue, outerBase: string): void {
    if (Array.isArray(schema)) for (const item of schema) this.register(item, outerBase)
    if (!isJsonObject(schema)) return
    const base = this.registerId(schema, outerBase)
    this.bases.set(schema, base)
    for (const anchor of [schema.$anchor, schema.$dynamicAnchor]) {
      if (typeof anchor === 'string') this.targets.set(`${base}#${anchor}`, schema)
    }
    const dynamic = schema.$recursiveAnchor === true ? '' : schema.$dynamicAnchor
    if (typeof dynamic === 'string') {
      this.dynamicAnchors.set(dynamic, (this.dynamicAnchors.get(dynamic) ?? new Map()).set(base, schema))
    }
    for (const [keyword, operand] of entriesOf(schema)) {
      if (NAMED.has(keyword) && isJsonObject(operand)) this.register(Object.values(operand), base)
      else if (!DATA.has(keyword)) this.register(operand, base)
    }
  }

  private registerId(schema: JsonObject, outerBase: string): string {
    const id = this.draft === 4 ? schema.id : schema.$id
    const hiddenByRef = this.draft <= 7 && schema.$ref !== undefined && schema !== this.targets.get(ROOT_URI)
    if (typeof id !== 'string' || hiddenByRef) return outerBase
    const { uri, fragment } = split(id, outerBase)
    if (!this.targets.has(uri)) this.targets.set(uri, schema)
    if (fragment !== '') this.targets.set(`${uri}#${fragment}`, schema)
    return uri
  }
}

function childOf(parent: JsonValue | undefined, step: string): JsonValue | undefined {
  if (Array.isArray(parent)) return parent[Number(step)]
  return isJsonObject(parent) ? memberOf(parent, step) : undefined
}

function split(reference: string, base: string): { uri: string; fragment: string } {
  const [address = '', ...fragment] = reference.split('#')
  const uri = address === '' ? base : URL.canParse(address, base) ? new URL(address, base).href : address
  return { uri, fragment: percentDecode(fragment.join('#')) }
}
