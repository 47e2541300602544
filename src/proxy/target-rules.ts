import { BlockList, isIP, SocketAddress } from 'node:net'
import { SetupError } from '../model/errors.ts'

/** Each entry is an address, a range (`a-b` or CIDR), or a host name in which `*` stands for any text. */
export interface TargetLists {
  allow?: readonly string[] | undefined
  deny?: readonly string[] | undefined
}

/** Says why `host`, reached at `address`, may not be contacted; undefined if it may. The address may be unknown. */
export type TargetRules = (host: string, address: string | undefined) => string | undefined

type Rule = (host: string, address: string | undefined) => boolean

// Cloud machines hand out credentials at such addresses, to whatever runs on them.
const LINK_LOCAL = ['169.254.0.0/16', 'fe80::/10', 'fd00:ec2::254']

export function compileTargetRules({ allow = [], deny = [] }: TargetLists): TargetRules {
  const isAllowed = anyOf(allow)
  const isDenied = anyOf(deny)
  // Made on first use: Node takes ten milliseconds to prepare its test for IPv6 addresses, which start-up can spare.
  let isLinkLocal: Rule | undefined
  const isAllowedByName = anyOf(allow.filter((entry) => !entry.includes('*') && !rangeOf(entry)))
  return (spelledHost, spelledAddress) => {
    const address = spelledAddress && addressReachedBy(spelledAddress)
    const host = spelledHost.toLowerCase().replace(/\.$/, '')
    if (allow.length > 0 && !isAllowed(host, address)) return 'it is not in --allow-proxy-targets'
    if (isDenied(host, address)) return 'it is in --deny-proxy-targets'
    isLinkLocal ??= anyOf(LINK_LOCAL)
    if (isLinkLocal(host, address) && !isAllowedByName(host, address)) {
      return 'it is a link-local address, which --allow-proxy-targets must name'
    }
    return undefined
  }
}

/** An IPv4 address may be written as an IPv6 one, and a connection to "no address" goes to this machine. */
function addressReachedBy(spelled: string): string {
  const family = familyOf(spelled)
  const { address } = new SocketAddress({ address: spelled.replace(/%.*/, ''), family })
  if (address === '::') return '::1'
  return address.replace(/^::ffff:(?=\d+\.)/, '').replace(/^0\.0\.0\.0$/, '127.0.0.1')
}

function anyOf(entries: readonly string[]): Rule {
  const rules = entries.map(compileRule)
  return (host, address) => rules.some((rule) => rule(host, address))
}

function compileRule(entry: string): Rule {
  const addresses = rangeOf(entry) ?? (isIP(entry) ? rangeOf(`${entry}-${entry}`) : undefined)
  if (addresses) return (_, address) => address !== undefined && addresses.check(address, familyOf(address))
  if (!/^[\w.*-]+$/.test(entry) || /^[\d.-]+$/.test(entry)) throw badEntry(entry)
  const name = new RegExp(`^${entry.replaceAll('.', '\\.').replaceAll('*', '.*')}$`, 'i')
  // `10.0.*` speaks of addresses, so the name `10.0.example.com` is not among them.
  return /^(?=.*\d)[\d.*]+$/.test(entry) ? (_, address) => name.test(address ?? '') : (host) => name.test(host)
}

function rangeOf(entry: string): BlockList | undefined {
  const [, first = '', separator, second = ''] = /^([^-/]+)([-/])(.+)$/.exec(entry) ?? []
  if (!isIP(first) || (separator === '-' && !isIP(second))) return undefined
  const range = new BlockList()
  try {
    if (separator === '-') range.addRange(first, second, familyOf(first))
    else range.addSubnet(first, Number(second), familyOf(first))
  } catch {
    throw badEntry(entry)
  }
  return range
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4'
}

function badEntry(entry: string): SetupError {
  return new SetupError(
    `${JSON.stringify(entry)} is not a proxy target; write 10.0.0.1, 10.0.0.1-10.0.0.9, 10.0.0.0/8 or *.example.com`,
  )
}
