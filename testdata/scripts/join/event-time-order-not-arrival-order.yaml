job: join --key k --time t --timeout 10s
steps:
  - {side: right, send: {k: a, t: 5}}
  - {side: left, send: [{k: a, t: 4, n: 0}, {k: a, t: 3, n: 2}, {k: a, t: 3, n: 1}]}
  - {side: left, watermark: 99}
  - expect: {}
  - {side: right, watermark: 6}
  - expect: {results: [{left: {t: 3, n: 1}}]}
