# The union's watermark is the lower of its inputs'.
job: window --time t --size 1s
inputs: 2
steps:
  - {input: 1, send: [{t: 0}, {t: 1}]}
  - {input: 1, watermark: 1}
  - expect: {}
  - {input: 2, watermark: 2}
  - expect: {results: [{window_end: 1, count: 1}]}
