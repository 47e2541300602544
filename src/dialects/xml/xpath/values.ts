import { DialectError } from '../../dialect-error.ts'
import { javaTrim } from '../../java-trim.ts'
import { isText, type XmlNode } from '../node.ts'
import type { ParsedXml } from '../parse.ts'

const MAX_VISITS = 5_000_000
const NUMBER = /^-?(?:\d+(?:\.\d*)?|\.\d+)$/

/** A list of nodes is in document order, without repeats. */
export type XPathValue = XmlNode[] | string | number | boolean

export interface Context {
  node: XmlNode
  position: number
  size: number
  evaluation: Evaluation
}

/** One evaluation of an expression. It converts values, and ends the rare expression that would stall the server. */
export class Evaluation {
  readonly tree: ParsedXml
  readonly heedsNamespaces: boolean
  #visits = 0

  constructor(tree: ParsedXml, heedsNamespaces: boolean) {
    this.tree = tree
    this.heedsNamespaces = heedsNamespaces
  }

  spend(visits: number): void {
    this.#visits += visits
    if (this.#visits > MAX_VISITS) throw new DialectError(`The XPath visits more than ${MAX_VISITS} nodes`)
  }

  textOf(node: XmlNode): string {
    let text = node.value
    let visits = 1 + (text.length >> 6)
    for (let child = node.firstChild; child; child = child.nextSibling, visits++) {
      if (child.kind === 'element') text += this.textOf(child)
      else if (isText(child)) text += child.value
    }
    if (isText(node)) {
      for (let next = node.nextSibling; next && isText(next); next = next.nextSibling) text += next.value
    }
    this.spend(visits + (text.length >> 8))
    return text
  }

  toText(value: XPathValue): string {
    if (typeof value === 'object') return value[0] ? this.textOf(value[0]) : ''
    return typeof value === 'number' ? printNumber(value) : String(value)
  }

  toNumber(value: XPathValue): number {
    if (typeof value === 'number' || typeof value === 'boolean') return Number(value)
    const text = javaTrim(this.toText(value))
    return NUMBER.test(text) ? Number(text) : Number.NaN
  }
}

export function toBoolean(value: XPathValue): boolean {
  return typeof value === 'object' ? value.length > 0 : Boolean(value)
}

export function inDocumentOrder(nodes: XmlNode[]): XmlNode[] {
  if (nodes.length < 2) return nodes
  const comesAfter = (node: XmlNode, index: number): boolean =>
    index === 0 || node.order > (nodes[index - 1]?.order ?? 0)
  return nodes.every(comesAfter) ? nodes : nodes.sort((a, b) => a.order - b.order).filter(comesAfter)
}

/** XPath never prints an exponent. */
export function printNumber(value: number): string {
  const [mantissa = '', exponent] = String(Math.abs(value)).split('e')
  if (exponent === undefined) return String(value)
  const digits = mantissa.replace('.', '')
  const power = Number(exponent)
  return (value < 0 ? '-' : '') + (power < 0 ? `0.${'0'.repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, '0'))
}
