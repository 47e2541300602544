mappings:
  - name: Place an order
    request:
      method: POST
      urlPath: /orders
      bodyPatterns:
        - matchesJsonPath: $.sku
    response:
      status: 201
      headers: { Content-Type: application/json, Location: /orders/1 }
      body: '{"id": 1, "sku": {{jsonString (jsonPath request.body "$.sku")}}, "placedAt": "{{now}}"}'
      transformers: [response-template]
    scenarioName: order
    newScenarioState: Started

  - name: The order is being packed
    request: { method: GET, urlPath: /orders/1 }
    response:
      headers: { Content-Type: application/json }
      jsonBody: { id: 1, status: packing }
    scenarioName: order
    requiredScenarioState: Started
    newScenarioState: shipped

  - name: The order has been shipped
    request: { method: GET, urlPath: /orders/1 }
    response:
      headers: { Content-Type: application/json }
      jsonBody: { id: 1, status: shipped }
    scenarioName: order
    requiredScenarioState: shipped
