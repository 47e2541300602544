// The first extension of a type is the one that recordings give their body files.
const EXTENSIONS: [type: string, ...extensions: string[]][] = [
  ['application/gzip', 'gz'],
  ['application/java-archive', 'jar'],
  ['application/json', 'json', 'map'],
  ['application/msword', 'doc'],
  ['application/octet-stream', 'bin'],
  ['application/ogg', 'ogg'],
  ['application/pdf', 'pdf'],
  ['application/rtf', 'rtf'],
  ['application/vnd.android.package-archive', 'apk'],
  ['application/vnd.ms-excel', 'xls'],
  ['application/vnd.ms-fontobject', 'eot'],
  ['application/vnd.ms-powerpoint', 'ppt'],
  ['application/vnd.openxmlformats-officedocument.presentationml.presentation', 'pptx'],
  ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', 'xlsx'],
  ['application/vnd.openxmlformats-officedocument.wordprocessingml.document', 'docx'],
  ['application/wasm', 'wasm'],
  ['application/x-tar', 'tar'],
  ['application/x-x509-ca-cert', 'crt'],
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
  ['text/tab-separated-values', 'tsv'],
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
