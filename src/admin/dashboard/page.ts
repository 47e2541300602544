import { createHash } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { HeaderList } from '../../model/headers.ts'
import type { MockResponse } from '../../model/response.ts'

/** The build puts it beside the server's own code. */
const PAGE_FILE = './dashboard.html'

/** The dashboard: one file, with its script and style inside. */
export async function loadPage(): Promise<MockResponse> {
  const body = await readFile(new URL(PAGE_FILE, import.meta.url))
  const headers = HeaderList.from({
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': policyFor(body.toString()),
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'same-origin',
    'Cache-Control': 'no-cache',
  })
  return { status: 200, headers, body }
}

// Hashes, because `'self'` would trust whatever a stub serves from the same origin.
function policyFor(html: string): string {
  const hashOf = (tag: string): string => {
    const content = new RegExp(`<${tag}[^>]*>(.*?)</${tag}>`, 's').exec(html)?.[1] ?? ''
    return `'sha256-${createHash('sha256').update(content).digest('base64')}'`
  }
  return [
    "default-src 'none'",
    `script-src ${hashOf('script')}`,
    `style-src ${hashOf('style')}`,
    'img-src data:',
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ')
}
