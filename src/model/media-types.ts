// The first extension of a type is the one that recordings give their body files.
const EXTENSIONS: [type: string, ...extensions: string[]][] = [
  ['application/gzip', 'gz'],
  ['application/json', 'json', 'map'],
  ['application/pdf', 'pdf'],
  ['application/wasm', 'wasm'],
  ['application/xhtml+xml', 'xhtml'],
  ['application/xml', 'xml', 'xsd', 'xsl', 'wsdl'],
  ['application/yaml', 'yaml', 'yml'],
  ['application/zip', 'zip'],
  ['audio/mpeg', 'mp3'],
  ['audio/wav', 'wav'],
  ['font/otf', 'otf'],
  ['font/ttf', 'ttf'],
  ['font/woff', 'woff'],
  ['font/woff2', 'woff2'],
  ['image/avif', 'avif'],
  ['image/bmp', 'bmp'],
  ['image/gif', 'gif'],
  ['image/jpeg', 'jpeg', 'jpg'],
  ['image/png', 'png'],
  ['image/svg+xml', 'svg'],
  ['image/tiff', 'tiff', 'tif'],
  ['image/webp', 'webp'],
  ['image/x-icon', 'ico'],
  ['text/css', 'css'],
  ['text/csv', 'csv'],
  ['text/html', 'html', 'htm'],
  ['text/javascript', 'js', 'mjs'],
  ['text/markdown', 'md'],
  ['text/plain', 'txt'],
  ['video/mp4', 'mp4'],
  ['video/webm', 'webm'],
]

export function mediaTypeOfExtension(extension: string): string | undefined {
  return EXTENSIONS.find(([, ...extensions]) => extensions.includes(extension.toLowerCase()))?.[0]
}

export function extensionOfMediaType(contentType: string): string | undefined {
  const type = contentType.replace(/;.*/s, '').trim().toLowerCase()
  return EXTENSIONS.find(([known]) => known === type)?.[1] ?? /[/+](json|xml)$/.exec(type)?.[1]
}
