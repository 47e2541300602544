/** From the one that counts most. */
const VERDICTS = ['different', 'WireMock fails', 'same', 'both refuse']

/** What two lists of answers to one case amount to. */
export function verdictOn({ wiremock, stubwire }) {
  const verdicts = wiremock.map((theirs, index) => compare(theirs, stubwire[index]))
  return VERDICTS.find((verdict) => verdicts.includes(verdict))
}

function compare(theirs, ours) {
  // Deliberate: errors are in our own words, so only their presence is compared.
  if (isError(theirs) && isError(ours)) return 'both refuse'
  // Deliberate: where WireMock throws, any sensible answer will do.
  if (theirs.status === 500) return 'WireMock fails'
  return theirs.status === ours.status && theirs.text === ours.text ? 'same' : 'different'
}

function isError({ status, text }) {
  return status !== 200 || /\[ERROR: /i.test(text)
}
