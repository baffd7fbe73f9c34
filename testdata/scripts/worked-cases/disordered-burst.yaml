job: timeout-count --key user --time at --timeout 60s
steps:
  - send: {user: u, at: "2024-05-01T00:01:40Z"}
  - send: {user: u, at: "2024-05-01T00:00:50Z"}
  - watermark: "2024-05-01T00:02:40Z"
  - expect: {}
  - watermark: "2024-05-01T00:02:40.001Z"
  - expect:
      results: [{key: u, count: 2}]
