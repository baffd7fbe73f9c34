job: timeout-count --key k --time t --timeout 60s
steps:
  - send: [{k: a, t: 0}, {k: a, t: 0}, {k: a, t: 1}]
  - watermark: 100
  - expect: {results: [{count: 3}]}
  - send: {k: a, t: 100}
  - end
  - expect: {results: [{count: 1}]}
