# The watermarks are those that 1, 10, 1, 15, 1 give with 5 s of out-of-orderness.
job: window --key k --time t --size 5s --allowed-lateness 5s
steps:
  - send: [{k: a, t: 1}, {k: a, t: 10}]
  - watermark: 5
  - expect: {results: [{window_start: 0, window_end: 5, count: 1, revision: 0}]}
  - send: {k: a, t: 1}
  - expect: {results: [{window_start: 0, count: 2, revision: 1}]}
  - send: {k: a, t: 15}
  - watermark: 10
  - send: {k: a, t: 1}
  - expect: {late: [{key: a, time: 1, watermark: 10}]}
