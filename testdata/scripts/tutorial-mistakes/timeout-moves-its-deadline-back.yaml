job: timeout-count --key k --time t --timeout 60s
steps:
  - send: {k: a, t: 100}
  - send: {k: a, t: 50}
  - watermark: 110.001
  - expect: {}
  - watermark: 160.001
  - expect: {results: [{count: 2, first: 50, last: 100}]}
