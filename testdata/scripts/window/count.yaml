job: window --time t --count 2 --value t --aggregate sum
steps:
  - send: [{t: 4}, {t: 1}, {t: 2}]
  - watermark: 2
  - expect: {}
  - watermark: 2.001
  - expect: {results: [{sum: 3, window_start: 1, window_end: 2.001}]}
  - end
  - expect: {pending: [{time: 4}]}
