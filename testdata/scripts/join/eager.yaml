job: join --key k --time t --timeout 10s --eager
steps:
  - {side: left, send: [{k: a, t: -0.001}, {k: a, t: 0}, {k: a, t: 1}, {k: b, t: 20}, {k: c, t: 20.001}]}
  - {side: right, send: [{k: a, t: 10}, {k: b, t: 10}, {k: c, t: 10}]}
  - expect: {results: [{key: a, left_time: 0}, {key: b}]}
  - end
  - expect: {unmatched: [{time: -0.001}, {time: 1}, {key: c, side: left}, {key: c, side: right}]}
