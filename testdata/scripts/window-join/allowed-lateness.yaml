job: window-join --key k --time t --size 5s --allowed-lateness 2s
steps:
  - {side: left, send: [{k: a, t: 0}, {k: alone, t: 4.999}]}
  - watermark: 6.999
  - expect: {}
  - {side: right, send: {k: a, t: 4.999}}
  - expect: {results: [{key: a}]}
  - watermark: 7
  - {side: right, send: {k: alone, t: 1}}
  - expect: {unmatched: [{key: alone, side: left}], late: [{key: alone, side: right}]}
