# Two Stubwire nodes that act as one server, and the Redis that they share. See docs/scaling.md.

x-node: &node
  build: .
  command: ["--store", "redis://redis:6379"]
  volumes:
    - ./examples/shop:/home/wiremock:ro
  depends_on:
    redis:
      condition: service_healthy
  restart: unless-stopped

services:
  node-a:
    <<: *node
    ports: ["127.0.0.1:8081:8080"]

  node-b:
    <<: *node
    ports: ["127.0.0.1:8082:8080"]

  redis:
    image: redis:7-alpine
    # Each write is on disk before it is acknowledged.
    command: ["redis-server", "--appendonly", "yes", "--appendfsync", "always"]
    volumes:
      - redis-data:/data
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 1s
      retries: 30
    restart: unless-stopped

volumes:
  redis-data:
