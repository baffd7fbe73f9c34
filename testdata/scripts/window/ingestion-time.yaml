job: window --size 10s --time-mode ingestion
steps:
  - send: [{n: 1}, {n: 2}]
  - advance: 9999ms
  - expect: {}
  - advance: 1ms
  - send: {n: 3}
  - expect: {results: [{window_start: 0, count: 2}]}
