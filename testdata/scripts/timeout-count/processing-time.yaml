job: timeout-count --key k --timeout 10s --time-mode processing
steps:
  - send: {k: a}
  - advance: 10s
  - send: {k: a}
  - advance: 10s
  - expect: {}
  - advance: 1ms
  - expect: {results: [{count: 2, first: 0, last: 10}]}
