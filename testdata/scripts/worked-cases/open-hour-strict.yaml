job: hourly-tips --strict-lateness
steps:
  - watermark: "2013-01-01T10:30:00Z"
  - send: {driverId: 1, startTime: "2013-01-01T10:10:00Z", tip: 2}
  - send: {driverId: 1, startTime: "2013-01-01T10:29:59.999Z", tip: 3}
  - send: {driverId: 1, startTime: "2013-01-01T10:30:00Z", tip: 4}
  - end
  - expect:
      results: [{tips: 4}]
      late: [{record: {tip: 2}}, {record: {tip: 3}}]
