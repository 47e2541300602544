declare module 'js-md2' {
  /** The digest of the text's UTF-8, in hex. */
  export default function md2(text: string): string
}
