job: interval-join --key k --time t --lower 0s --upper 0s
steps:
  - {side: left, send: [{k: a, t: 1}, {k: a, t: 1}, {k: a, t: 1}]}
  - {side: right, send: [{k: a, t: 1}, {k: a, t: 1}]}
  - end
  - expect: {results: [{key: a}, {key: a}, {key: a}, {key: a}, {key: a}, {key: a}]}
