import { percentDecode } from '../model/named-values.ts'

/** `/API/v1/caf%C3%A9/` gives `api_v1_cafe`. */
export function stubNameFor(path: string): string {
  const plain = percentDecode(path).normalize('NFD').replaceAll('/', '_').replaceAll(' ', '-')
  return plain
    .replace(/[^\w.-]/g, '')
    .toLowerCase()
    .replace(/^_+|(?<!_)_+$/g, '')
}

/** `/b/counter` gives `b-counter`. */
export function pathWords(path: string): string {
  return percentDecode(path).split('/').filter(Boolean).join('-') || '(root)'
}
