import { Cursor } from './cursor.ts'

const MAX_EXPANDED_CHARS = 1_000_000
const MAX_ENTITY_NESTING = 32
/** What one expansion counts for at least, so that empty entities cannot be multiplied for free. */
const EXPANSION_CHARS = 16

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }))
const CHAR_REFERENCE = /&#(?:x[0-9a-fA-F]+|\d+);/y
const ATTRIBUTE_TYPE = /(?:NOTATION\s+)?\([^()]*\)|CDATA|ID(?:REFS?)?|ENTITY|ENTITIES|NMTOKENS?/y

/** Characters that XML does not allow, not even as references. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to refuse
export const FORBIDDEN_CHAR = /[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u

export interface AttributeRule {
  type: string
  fallback: string | undefined
}

/** What a document's own DOCTYPE declares. Nothing outside the document is ever read: such entities are empty. */
export class Doctype {
  /** By element name, then attribute name. */
  readonly attributeRules = new Map<string, Map<string, AttributeRule>>()
  /** Parameter entities have a `%` before their name. */
  readonly #entities = new Map<string, string>()
  #isPartlyExternal = false
  #expandedChars = 0
  #nesting = 0

  /** Reads the declaration after its `<!DOCTYPE`. */
  read(cursor: Cursor): void {
    cursor.skipSpace()
    cursor.takeName()
    cursor.skipSpace()
    this.#isPartlyExternal = skipExternalId(cursor)
    if (cursor.accept('[')) {
      this.#readDeclarations(cursor)
      cursor.expect(']')
      cursor.skipSpace()
    }
    cursor.expect('>')
  }

  /** Reads the reference at the cursor. Returns its character, or passes an entity's text to `expand`. */
  readReference(cursor: Cursor, expand: (entity: Cursor) => string): string {
    if (cursor.sees('&#')) return readCharReference(cursor)
    cursor.expect('&')
    const name = cursor.takeName()
    if (!cursor.accept(';')) cursor.fail('This reference has no `;`; as text, `&` is written `&amp;`')
    return PREDEFINED.get(name) ?? this.#expand(name, cursor, expand) ?? ''
  }

  readAttributeValue(cursor: Cursor): string {
    const raw = cursor.takeQuoted()
    return /[<&\t\n]/.test(raw) ? this.#attributeText(new Cursor(raw, cursor)) : raw
  }

  /** Counts text that the document does not spell out. */
  charge(text: string, cursor: Cursor): void {
    this.#expandedChars += Math.max(text.length, EXPANSION_CHARS)
    if (this.#expandedChars > MAX_EXPANDED_CHARS) {
      cursor.failLimit(`Entities and default values expand to more than ${MAX_EXPANDED_CHARS} characters`)
    }
  }

  #attributeText(cursor: Cursor): string {
    let text = ''
    for (;;) {
      text += cursor.take(/[^<&]+/y).replace(/[\t\n\r]/g, ' ')
      if (cursor.done) return text
      if (cursor.sees('<')) cursor.fail('In an attribute, `<` is written `&lt;`')
      text += this.readReference(cursor, (entity) => this.#attributeText(entity))
    }
  }

  #expand<T>(name: string, cursor: Cursor, read: (entity: Cursor) => T): T | undefined {
    const text = this.#entities.get(name)
    if (text === undefined) {
      if (this.#isPartlyExternal || name.startsWith('%')) return undefined
      cursor.fail(`The entity \`${name}\` is not declared`)
    }
    this.charge(text, cursor)
    if (++this.#nesting > MAX_ENTITY_NESTING)
      cursor.failLimit(`Entities are nested more than ${MAX_ENTITY_NESTING} deep`)
    const result = read(new Cursor(text, cursor))
    this.#nesting--
    return result
  }

  #readDeclarations(cursor: Cursor): void {
    for (cursor.skipSpace(); !cursor.done && !cursor.sees(']'); cursor.skipSpace()) {
      if (cursor.accept('<!--')) cursor.takeComment()
      else if (cursor.accept('<?')) cursor.takeUntil('?>')
      else if (cursor.accept('<!ENTITY')) this.#readEntity(cursor)
      else if (cursor.accept('<!ATTLIST')) this.#readAttributeRules(cursor)
      else if (cursor.accept('<!ELEMENT') || cursor.accept('<!NOTATION')) skipDeclaration(cursor)
      else if (cursor.accept('%')) {
        const name = `%${cursor.takeName()}`
        cursor.expect(';')
        this.#expand(name, cursor, (entity) => this.#readDeclarations(entity))
      } else cursor.fail('Expected a declaration such as `<!ENTITY …>`')
    }
  }

  #readEntity(cursor: Cursor): void {
    cursor.skipSpace()
    const sign = cursor.take(/%\s+/y).trim()
    const name = sign + cursor.takeName()
    cursor.skipSpace()
    const value = new Cursor(skipExternalId(cursor) ? '' : cursor.takeQuoted(), cursor)
    let text = ''
    while (!value.done) text += value.sees('&#') ? readCharReference(value) : value.take(/.[^&]*/sy)
    if (!this.#entities.has(name)) this.#entities.set(name, text)
    skipDeclaration(cursor)
  }

  #readAttributeRules(cursor: Cursor): void {
    cursor.skipSpace()
    const element = cursor.takeName()
    const rules = this.attributeRules.get(element) ?? new Map<string, AttributeRule>()
    this.attributeRules.set(element, rules)
    for (cursor.skipSpace(); !cursor.accept('>'); cursor.skipSpace()) {
      const name = cursor.takeName()
      cursor.skipSpace()
      const type = cursor.take(ATTRIBUTE_TYPE) || cursor.fail('Expected the type of the attribute')
      cursor.take(/\s*(?:#FIXED\s*)?/y)
      const fallback = cursor.take(/#REQUIRED|#IMPLIED/y) ? undefined : this.readAttributeValue(cursor)
      if (!rules.has(name)) rules.set(name, { type, fallback })
    }
  }
}

function readCharReference(cursor: Cursor): string {
  const code = Number(`0${cursor.take(CHAR_REFERENCE).slice(2, -1)}`)
  const char = code <= 0x10ffff ? String.fromCodePoint(code) : '\0'
  return FORBIDDEN_CHAR.test(char) ? cursor.fail('This reference is not to a character that XML allows') : char
}

/** Tells whether there was one. */
function skipExternalId(cursor: Cursor): boolean {
  const keyword = cursor.take(/SYSTEM|PUBLIC/y)
  if (!keyword) return false
  for (let parts = keyword === 'PUBLIC' ? 2 : 1; parts > 0; parts--) {
    cursor.skipSpace()
    cursor.takeQuoted()
  }
  cursor.skipSpace()
  return true
}

function skipDeclaration(cursor: Cursor): void {
  for (cursor.take(/[^"'>]+/y); !cursor.accept('>'); cursor.take(/[^"'>]+/y)) cursor.takeQuoted()
}
