job: run Enriched.java --users users.csv
steps:
  - input: clicks
    send:
      - {user: u2, at: "2024-05-01T10:00:00Z"}
      - {user: guest, at: "2024-05-01T10:00:01Z"}
  - expect:
      results: [{user: u2, plan: team, score: 2}, {user: guest, plan: none, score: 5}]
