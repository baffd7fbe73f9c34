job: window --time t --count 3 --slide 2 --ttl 10s --value t --aggregate sum
steps:
  - send: [{t: 1}, {t: 2}, {t: 4}, {t: 14}, {t: 16}, {t: 26.001}]
  - watermark: 26
  - expect: {results: [{sum: 3}, {sum: 20}]}
  - watermark: 26.001
  - expect: {pending: [{time: 16}]}
