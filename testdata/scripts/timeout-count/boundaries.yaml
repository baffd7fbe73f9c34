job: timeout-count --key k --time t --timeout 60s
steps:
  - send: [{k: under, t: -60}, {k: under, t: -0.001}, {k: exactly, t: -60}, {k: exactly, t: 0}, {k: over, t: -60}, {k: over, t: 0.001}]
  - watermark: 0
  - expect: {}
  - watermark: 0.001
  - expect: {results: [{key: over, count: 1, last: -60}]}
  - send: [{k: behind, t: 0}, {k: level, t: 0.001}]
  - expect: {late: [{key: behind}]}
  - watermark: 60
  - expect: {results: [{key: under, count: 2}]}
  - watermark: 60.001
  - expect: {results: [{key: exactly, count: 2}]}
  - watermark: 60.002
  - expect: {results: [{key: over, count: 1}, {key: level, count: 1}]}
