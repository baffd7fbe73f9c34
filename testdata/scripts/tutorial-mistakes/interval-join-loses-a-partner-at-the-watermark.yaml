job: interval-join --key k --time t --lower 0s --upper 10s
steps:
  - {side: left, send: {k: a, t: 0}}
  - watermark: 10
  - {side: right, send: {k: a, t: 10}}
  - expect: {results: [{left_time: 0, right_time: 10}]}
