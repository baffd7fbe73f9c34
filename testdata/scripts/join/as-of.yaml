job: join --key k --time t --timeout 10s --as-of 20
steps:
  - {side: left, send: [{k: decided, t: 9.999}, {k: open, t: 10}]}
  - {side: right, send: {k: also-open, t: 10.001}}
  - end
  - expect:
      unmatched: [{key: decided}]
      pending: [{key: open, side: left}, {key: also-open, side: right}]
