job: hourly-tips --top
steps:
  - send:
      - {driverId: 1, startTime: 0, tip: 1}
      - {driverId: 1, startTime: 900, tip: 5}
      - {driverId: 1, startTime: 5400, tip: 10}
      - {driverId: 2, startTime: 5400, tip: 20}
  - watermark: 3599.999
  - expect: {}
  - watermark: 3600
  - expect: {results: [{driver_id: 1, tips: 6}]}
  - watermark: 7200
  - expect: {results: [{driver_id: 2, tips: 20}]}
