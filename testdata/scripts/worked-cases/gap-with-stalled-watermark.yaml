job: timeout-count --key k --time t --timeout 60s
steps:
  - send: [{k: a, t: 0}, {k: a, t: 200}]
  - expect: {}
  - end
  - expect: {results: [{count: 1, last: 0}, {count: 1, last: 200}]}
