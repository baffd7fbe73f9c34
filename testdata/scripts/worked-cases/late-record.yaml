job: window --time t --size 5s
steps:
  - send: [{t: 1}, {t: 2}, {t: 4}]
  - watermark: 5
  - expect: {results: [{count: 3}]}
  - send: {t: 3}
  - expect: {late: [{time: 3, record: {t: 3}}]}
