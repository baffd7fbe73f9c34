job: window-join --key k --time t --size 5s --allowed-lateness 2s
steps:
  - {side: left, send: {k: a, t: 1}}
  - {side: right, send: {k: a, t: 2}}
  - watermark: 5
  - expect: {results: [{right_time: 2}]}
  - {side: right, send: [{k: a, t: 4.999}, {k: a, t: 5}]}
  - expect: {results: [{right_time: 4.999}]}
  - end
  - expect: {unmatched: [{time: 5}]}
