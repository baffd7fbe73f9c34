job: hourly-tips
steps:
  - send:
      - {driverId: 1, startTime: "1969-12-31T22:59:59.999Z", tip: 1}
      - {driverId: 1, startTime: "1969-12-31T23:00:00Z", tip: 2}
      - {driverId: 1, startTime: "1969-12-31T23:59:59.999Z", tip: 4}
      - {driverId: 1, startTime: "1970-01-01T00:00:00Z", tip: 8}
  - watermark: "1970-01-01T00:00:00Z"
  - expect:
      results:
        - {window_start: "1969-12-31T22:00:00Z", tips: 1}
        - {window_start: "1969-12-31T23:00:00Z", tips: 6}
