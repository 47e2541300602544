# Stands in for WireMock's image: the root folder is /home/wiremock, the port is 8080, and WIREMOCK_OPTIONS holds flags.
FROM node:22-alpine AS build
WORKDIR /build
COPY . .
RUN npm ci --ignore-scripts && NO_TYPES=1 npm run build

FROM node:22-alpine
# People's own health checks for WireMock's image call curl.
RUN apk add --no-cache curl \
  && install -d -o node -g node /home/wiremock /home/wiremock/mappings /home/wiremock/__files \
  && ln -s /opt/stubwire/dist/cli.js /usr/local/bin/stubwire
COPY --from=build /build/package.json /build/LICENSE /opt/stubwire/
COPY --from=build /build/dist /opt/stubwire/dist
COPY docker/entrypoint.sh /usr/local/bin/docker-entrypoint.sh
USER 1000:1000
WORKDIR /home/wiremock
EXPOSE 8080 8443
# A guarded admin API refuses the check, and that too shows that the server is up.
HEALTHCHECK --interval=5s --start-period=5s CMD curl -sS -o /dev/null -w '%{http_code}' http://localhost:8080/__admin/health | grep -E '^(200|401|403)$'
ENTRYPOINT ["docker-entrypoint.sh"]
