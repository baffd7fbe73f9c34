job: interval-join --key k --time t --lower -1s --upper 2s --upper-exclusive
steps:
  - {side: right, send: [{k: a, t: -1.001}, {k: a, t: -1}, {k: a, t: 1.999}, {k: a, t: 2}]}
  - {side: left, send: [{k: a, t: 0}, {k: alone, t: 0}]}
  - expect: {results: [{right_time: -1}, {right_time: 1.999}]}
  - watermark: -0.001
  - expect: {}
  - watermark: 0
  - expect: {unmatched: [{time: -1.001}]}
  - watermark: 1.999
  - expect: {}
  - watermark: 2
  - expect: {unmatched: [{key: alone}]}
