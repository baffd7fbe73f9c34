job: window --key k --time t --global
steps:
  - send: {k: a, t: 1}
  - watermark: "9999-01-01"
  - send: {k: a, t: 0}
  - expect: {}
  - end
  - expect: {results: [{count: 2, window_start: null, window_end: null}]}
