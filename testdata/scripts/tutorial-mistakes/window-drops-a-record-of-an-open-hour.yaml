job: hourly-tips
steps:
  - watermark: 3599.999
  - send: {driverId: 1, startTime: 0, tip: 2}
  - watermark: 3600
  - expect: {results: [{tips: 2}]}
