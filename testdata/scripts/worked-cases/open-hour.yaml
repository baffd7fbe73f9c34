job: hourly-tips
steps:
  - watermark: "2013-01-01T10:30:00Z"
  - send: {driverId: 1, startTime: "2013-01-01T10:10:00Z", tip: 2}
  - watermark: "2013-01-01T11:00:00Z"
  - expect: {results: [{driver_id: 1, tips: 2, fares: 1}]}
