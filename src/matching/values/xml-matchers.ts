import { compileXmlEquality, compileXPath, parseXml, tryParseXml, type XmlDocument } from '../../dialects/xml/xml.ts'
import type { XmlEqualityOptions } from '../../model/request-pattern.ts'
import { XML_BODY, XML_OR_FAULT } from '../../model/xml-body.ts'
import type { Site } from '../site.ts'
import type { Selector } from './selection.ts'
import { type Subject, type ValueMatcher, whyUnreadable } from './value-matcher.ts'
import { keysOfXml, keysOfXPath } from './xml-keys.ts'

export function equalToXml(expected: string, options: XmlEqualityOptions, site: Site): ValueMatcher {
  const equality = compileXmlEquality(expected, options)
  for (const source of equality.riskyPatterns) site.warnOfRiskyRegex(source)
  return {
    matches(subject, _, budget) {
      const document = subject === undefined ? undefined : documentOf(subject)
      return document !== undefined && equality.matches(document, budget)
    },
    keys: (field) => (field.isBody ? keysOfXml(expected, options) : []),
    explain(subject, matches) {
      const document = documentOf(subject)
      if (!document) return { hint: whyNotXml(subject) }
      return matches ? {} : { differences: equality.differences(document) }
    },
  }
}

/** As in WireMock, an expression that is not valid is accepted and never matches. */
export function xPathSelector(
  expression: string,
  namespaces: Record<string, string> | undefined,
  site: Site,
): Selector {
  const xPath = compileXPath(expression, namespaces)
  const { problem } = xPath
  if (problem) site.warn(`this XPath never matches: ${problem}`)
  return {
    expression,
    name: `XPath ${JSON.stringify([expression, namespaces])}`,
    costly: true,
    whyUnreadable: (subject) => (problem ? `This XPath never matches: ${problem}` : whyNotXml(subject)),
    finds(subject) {
      const document = documentOf(subject)
      return document !== undefined && xPath.matches(document)
    },
    select(subject) {
      const document = problem ? undefined : documentOf(subject)
      return document && xPath.select(document)
    },
    keys: () => (problem ? [] : keysOfXPath(expression)),
  }
}

function documentOf(subject: Subject): XmlDocument | undefined {
  return typeof subject === 'string' ? tryParseXml(subject) : subject.view(XML_BODY)
}

function whyNotXml(subject: Subject): string {
  return whyUnreadable(subject, 'XML', parseXml, XML_OR_FAULT)
}
