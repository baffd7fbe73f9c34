job: window --time t --size 1d --zone America/New_York
steps:
  - send: [{t: "2024-03-10 00:00:00"}, {t: "2024-03-10 23:59:59.999"}, {t: "2024-11-03 23:59:59.999"}, {t: "2024-11-04 00:00:00"}]
  - watermark: "2024-11-04T05:00:00Z"
  - expect:
      results:
        - {window_start: "2024-03-10T05:00:00Z", window_end: "2024-03-11T04:00:00Z", count: 2}
        - {window_start: "2024-11-03T04:00:00Z", window_end: "2024-11-04T05:00:00Z", count: 1}
