#!/bin/sh
# Flags and Stubwire's commands go to stubwire, with WIREMOCK_OPTIONS after them. Anything else is run as it is.
set -e
case "${1:--}" in
  -*) command=serve ;;
  serve | record | import | validate) command=$1 && shift ;;
  *) exec "$@" ;;
esac

# WIREMOCK_OPTIONS is split into words, but a * in it, as in --permitted-system-keys, is no file pattern.
set -f
exec stubwire "$command" --bind-address 0.0.0.0 "$@" $WIREMOCK_OPTIONS
