job: window-join --key k --time t --size 5s
steps:
  - {side: left, send: [{k: a, t: 1}, {k: b, t: 2}]}
  - {side: right, send: [{k: a, t: 1}, {k: b, t: 3}, {k: b, t: 4}]}
  - watermark: 4.999
  - expect: {}
  - watermark: 5
  - expect: {results: [{key: a}, {key: b, right_time: 3}, {key: b, right_time: 4}]}
