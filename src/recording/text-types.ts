/** Whether WireMock's recorder takes this content type for text. */
export function isTextType(contentType: string): boolean {
  return /text|json|xml|html|yaml|csv|x-www-form-urlencoded/i.test(contentType)
}
