job: hourly-tips --allowed-lateness 1m
steps:
  - send: [{driverId: 1, startTime: 3599.999, tip: 1}, {driverId: 1, startTime: 3600, tip: 100}]
  - watermark: 3599.999
  - expect: {}
  - watermark: 3600
  - expect: {results: [{tips: 1, revision: 0}]}
  - watermark: 3659.999
  - send: [{driverId: 1, startTime: 0, tip: 2}, {driverId: 2, startTime: 0, tip: 5}]
  - expect: {results: [{driver_id: 1, tips: 3, revision: 1}, {driver_id: 2, tips: 5, revision: 0}]}
  - watermark: 3660
  - send: {driverId: 1, startTime: 0, tip: 4}
  - expect: {late: [{watermark: 3660}]}
  - watermark: 3660.001
  - send: {driverId: 1, startTime: 0, tip: 4}
  - expect: {late: [{watermark: 3660.001}]}
