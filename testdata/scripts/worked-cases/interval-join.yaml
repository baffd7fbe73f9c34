job: interval-join --key k --time t --lower -10m --upper 0s
steps:
  - {side: right, send: [{k: a, t: 300}, {k: a, t: 600}, {k: a, t: 720}]}
  - {side: left, send: {k: a, t: 1200}}
  - expect: {results: [{right_time: 600}, {right_time: 720}]}
  - end
  - expect: {unmatched: [{side: right, time: 300}]}
