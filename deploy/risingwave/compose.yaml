# One RisingWave node, for trying the engine and for running its tests against a real server:
#
#   docker compose -f deploy/risingwave/compose.yaml up --wait
#   VIEWTIDE_TEST_RISINGWAVE_URL=postgres://root@127.0.0.1:4566/dev npm run test:risingwave -- --no-file-parallelism
services:
  risingwave:
    image: risingwavelabs/risingwave:${RISINGWAVE_VERSION:-v3.0.3}
    command: ['single_node', '--store-directory', '/data', '--listen-addr', '0.0.0.0:4566']
    ports:
      # The user root has no password, so the port stays on this machine.
      - '127.0.0.1:4566:4566'
    volumes:
      - data:/data
    healthcheck:
      test: ['CMD', 'bash', '-c', '> /dev/tcp/127.0.0.1/4566']
      interval: 2s
      timeout: 5s
      retries: 60

volumes:
  data:
