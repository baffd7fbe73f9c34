job: timeout-count --key k --time t --timeout 60s
steps:
  - send: {k: a, t: 0}
  - send: {k: a, t: 120}
  - expect: {}
  - send: {k: a, t: 60}
  - end
  - expect: {results: [{count: 3, first: 0, last: 120}]}
