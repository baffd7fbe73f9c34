# A record counts in those of its windows that are still open.
job: window --time t --size 10s --slide 5s --offset -1s --value v --aggregate count,sum,min,max,mean,distinct
steps:
  - send: [{t: 4, v: 1}, {t: 8.999, v: 1}]
  - watermark: 9
  - expect: {results: [{window_start: -1, window_end: 9, count: 2, distinct: 1}]}
  - send: [{t: 4, v: 5.5}, {t: 3.999, v: 7}]
  - watermark: 14
  - expect:
      results: [{window_start: 4, count: 3, sum: 7.5, min: 1, max: 5.5, mean: 2.5, distinct: 2}]
      late: [{time: 3.999}]
