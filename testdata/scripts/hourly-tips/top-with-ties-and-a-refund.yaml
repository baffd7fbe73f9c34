job: hourly-tips --top --allowed-lateness 1m
steps:
  - send: [{driverId: 1, startTime: 0, tip: 5}, {driverId: 2, startTime: 0, tip: 5.00}, {driverId: 3, startTime: 0, tip: 4}]
  - watermark: 3600
  - expect: {results: [{driver_id: 1, revision: 0}, {driver_id: 2, revision: 0}]}
  - send: {driverId: 1, startTime: 0, tip: -3}
  - expect: {results: [{driver_id: 2, revision: 1}]}
  - send: {driverId: 2, startTime: 0, tip: -3}
  - expect: {results: [{driver_id: 3, tips: 4, revision: 2}]}
