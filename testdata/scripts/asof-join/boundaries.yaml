job: asof-join --key k --time t --ttl 10s
steps:
  - {side: left, send: [{k: a, t: 0.999}, {k: a, t: 2}, {k: a, t: 12}, {k: a, t: 12.001}]}
  - {side: right, send: [{k: a, t: 2}, {k: a, t: 1}]}
  - watermark: 2
  - expect: {unmatched: [{side: left, time: 0.999}]}
  - watermark: 2.001
  - expect: {results: [{left_time: 2, right_time: 2}], unmatched: [{side: right, time: 1}]}
  - end
  - expect: {results: [{left_time: 12, right_time: 2}], unmatched: [{side: left, time: 12.001}]}
