job: window-join --key k --time t --gap 5s
steps:
  - {side: left, send: [{k: a, t: 0}, {k: a, t: 10.001}]}
  - {side: right, send: {k: a, t: 5}}
  - watermark: 10
  - expect: {}
  - watermark: 10.001
  - expect: {results: [{left_time: 0}]}
  - end
  - expect: {unmatched: [{time: 10.001}]}
