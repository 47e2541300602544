/** A URL that is fit to show. As for a URL parser, the user name and the password end at the last `@` before the path. */
export function withoutCredentials(url: string): string {
  return url.replace(/\/\/[^/]*@/, '//')
}
