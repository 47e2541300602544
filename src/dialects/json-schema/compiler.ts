import { DialectError } from '../dialect-error.ts'
import { entriesOf, isJsonObject, type JsonObject, type JsonValue } from '../json/value.ts'
import { compileJavaRegex, type JavaRegex } from '../regex/java-regex.ts'
import { ARRAY_KEYWORDS } from './array-keywords.ts'
import { type Check, fail, type Keyword, SchemaFault, type Site } from './check.ts'
import { LOGIC_KEYWORDS } from './logic-keywords.ts'
import { OBJECT_KEYWORDS } from './object-keywords.ts'
import { References } from './references.ts'
import { VALUE_KEYWORDS } from './value-keywords.ts'

const KEYWORDS: ReadonlyMap<string, Keyword> = new Map(
  Object.entries({ ...VALUE_KEYWORDS, ...ARRAY_KEYWORDS, ...OBJECT_KEYWORDS, ...LOGIC_KEYWORDS }),
)

/** Keywords that came after draft 4, and mean nothing in a draft before their own. */
const FIRST_DRAFT: ReadonlyMap<string, number> = new Map(
  Object.entries({
    const: 6,
    contains: 6,
    propertyNames: 6,
    if: 7,
    dependentRequired: 2019,
    dependentSchemas: 2019,
    unevaluatedItems: 2019,
    unevaluatedProperties: 2019,
    $recursiveRef: 2019,
    $dynamicRef: 2020,
    prefixItems: 2020,
  }),
)
const LAST_DRAFT: ReadonlyMap<string, number> = new Map([['$recursiveRef', 2019]])
const REFERENCES = new Set(['$ref', '$dynamicRef', '$recursiveRef'])
const UNEVALUATED = new Set(['unevaluatedItems', 'unevaluatedProperties'])

const ANYTHING: Check = () => undefined
const NOTHING: Check = () => fail('is not allowed')

/** Turns a schema into a function, once. */
export class SchemaCompiler {
  readonly warnings = new Set<string>()
  readonly riskyPatterns = new Set<string>()
  private readonly references: References
  /** What references lead to. Each is compiled after the schema that names it, so that cycles end. */
  private readonly targets = new Map<JsonValue, { check: Check }>()

  constructor(
    private readonly root: JsonValue,
    private readonly draft: number,
  ) {
    this.references = new References(root, draft)
  }

  compileRoot(): Check {
    const root = this.target(this.root)
    for (const [schema, target] of this.targets) target.check = this.compile(schema, false)
    return root.check
  }

  private target(schema: JsonValue): { check: Check } {
    const target = this.targets.get(schema) ?? { check: ANYTHING }
    this.targets.set(schema, target)
    return target
  }

  private compile(schema: JsonValue, parentIsNullable: boolean): Check {
    if (!isJsonObject(schema)) return schema === false && this.draft >= 6 ? NOTHING : ANYTHING
    const site: Site = {
      schema,
      draft: this.draft,
      nullable: parentIsNullable || schema.nullable === true,
      compile: (subschema) => this.compile(subschema, schema.nullable === true),
      regex: (pattern) => this.regex(pattern),
    }
    const keywords = this.keywordsOf(schema)
    const checks: Check[] = []
    for (const [name, operand] of keywords) {
      try {
        const check = REFERENCES.has(name) ? this.reference(name, operand, schema) : KEYWORDS.get(name)?.(operand, site)
        if (check !== undefined) checks.push(check)
      } catch (error) {
        if (!(error instanceof SchemaFault)) throw error
        checks.push(this.broken(error))
      }
    }
    const asksWhatIsCovered = keywords.some(([name]) => UNEVALUATED.has(name))
    return allInTurn(checks, this.references.baseOf(schema), asksWhatIsCovered)
  }

  /** The keywords that count, with the `unevaluated…` ones last. */
  private keywordsOf(schema: JsonObject): [string, JsonValue][] {
    if (this.draft <= 7 && typeof schema.$ref === 'string') return [['$ref', schema.$ref]]
    return entriesOf(schema)
      .filter(
        ([name]) => (FIRST_DRAFT.get(name) ?? 0) <= this.draft && this.draft <= (LAST_DRAFT.get(name) ?? Infinity),
      )
      .sort(([a], [b]) => Number(UNEVALUATED.has(a)) - Number(UNEVALUATED.has(b)))
  }

  private reference(keyword: string, reference: JsonValue, from: JsonObject): Check | undefined {
    if (typeof reference !== 'string') return undefined
    const schema = this.references.resolve(reference, from)
    if (schema === undefined) {
      const remedy = reference.startsWith('#') ? 'leads nowhere' : 'is never fetched; copy that schema into $defs'
      throw new SchemaFault(`the schema's ${keyword} ${JSON.stringify(reference)} ${remedy}`)
    }
    const target = this.target(schema)
    const anchored = [...this.references.dynamicTargets(reference.split('#')[1] ?? '')]
    if (keyword === '$ref' || !anchored.some(([, other]) => other === schema)) {
      return (value, run, covered) => target.check(value, run, covered)
    }
    // The outermost resource in use that has the same anchor takes the target's place.
    const byUri = new Map(anchored.map(([uri, other]) => [uri, this.target(other)]))
    return (value, run, covered) => {
      const outermost = run.scopes.find((uri) => byUri.has(uri)) ?? ''
      return (byUri.get(outermost) ?? target).check(value, run, covered)
    }
  }

  private regex(pattern: string): JavaRegex {
    try {
      const regex = compileJavaRegex(pattern)
      if (regex.risky) this.riskyPatterns.add(pattern)
      return regex
    } catch (error) {
      if (!(error instanceof DialectError)) throw error
      throw new SchemaFault(`the schema's pattern ${JSON.stringify(pattern)} cannot be used: ${error.message}`)
    }
  }

  /** WireMock loads a schema with a broken part, and values that never reach that part are still valid. */
  private broken(fault: SchemaFault): Check {
    this.warnings.add(fault.message)
    return () => {
      throw fault
    }
  }
}

function allInTurn(checks: readonly Check[], uri: string, asksWhatIsCovered: boolean): Check {
  return (value, run, outer) => {
    // What a schema covers counts only if the value passes all of it.
    const covered = outer !== undefined || asksWhatIsCovered ? new Set<string | number>() : undefined
    let failure: ReturnType<Check>
    run.enter(uri)
    for (let at = 0; at < checks.length && failure === undefined; at++) failure = checks[at]?.(value, run, covered)
    run.leave()
    if (failure === undefined && outer !== undefined) for (const key of covered ?? []) outer.add(key)
    return failure
  }
}
