/** The code under test: pays, and tries again while the provider is unavailable. */
export async function pay(baseUrl: string, amount: number): Promise<unknown> {
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(`${baseUrl}/payments`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ amount }),
    })
    if (response.ok) return response.json()
    if (response.status !== 503 || attempt === 3) throw new Error(`The payment failed with ${response.status}`)
  }
}
