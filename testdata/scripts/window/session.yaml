job: window --key k --time t --gap 10s
steps:
  - send: [{k: a, t: 10}, {k: a, t: 0}]
  - watermark: 20
  - expect: {}
  - watermark: 20.001
  - expect: {results: [{window_start: 0, window_end: 20, count: 2}]}
