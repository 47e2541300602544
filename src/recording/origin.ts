import { HeaderList } from '../model/headers.ts'

/**
 * Headers that keep a client with the mock, whatever its address: redirects and links to `baseUrl` become relative,
 * and cookies lose their domain.
 */
export function withoutOrigin(headers: HeaderList, baseUrl: string): HeaderList {
  const base = new URL(baseUrl)
  const prefix = base.origin + base.pathname.replace(/\/$/, '')
  const relative = (url: string): string => {
    const href = URL.canParse(url) ? new URL(url).href : ''
    const rest = href.startsWith(prefix) ? href.slice(prefix.length) : undefined
    // With two slashes it would name another host.
    if (rest === undefined || !/^(?:\/(?!\/)|[?#]|$)/.test(rest)) return url
    return rest.startsWith('/') ? rest : `/${rest}`
  }
  const rewrite = (name: string, value: string): string => {
    if (name === 'location' || name === 'content-location') return relative(value)
    if (name === 'link') return value.replace(/<([^<>]*)>/g, (_, url: string) => `<${relative(url)}>`)
    return name === 'set-cookie' ? value.replace(/;\s*domain=[^;]*/gi, '') : value
  }
  return new HeaderList([...headers].flatMap(([name, value]) => [name, rewrite(name.toLowerCase(), value)]))
}
