# Bounds of a thousand years either way stand in for none.
job: interval-join --key k --time t --lower -365000d --upper 365000d
steps:
  - {side: left, send: [{k: a, t: 1}, {k: a, t: 2}, {k: b, t: 3}]}
  - watermark: "2020-01-01"
  - {side: right, send: [{k: a, t: "2024-01-01"}, {k: b, t: "2025-01-01"}]}
  - expect: {results: [{key: a}, {key: a}, {key: b}]}
