job: timeout-count --key k --time t --timeout 10s --cumulative --ttl 100s
steps:
  - send: [{k: kept, t: 0}, {k: forgotten, t: 0}]
  - watermark: 50
  - expect: {results: [{count: 1}, {count: 1}]}
  - send: [{k: kept, t: 100}, {k: forgotten, t: 100.001}]
  - end
  - expect: {results: [{key: kept, count: 2, first: 100}, {key: forgotten, count: 1}]}
