job: join --key k --time t --timeout 10s
steps:
  - {side: left, send: [{k: under, t: -5}, {k: exactly, t: -5}, {k: over, t: -5}]}
  - {side: right, send: [{k: under, t: 4.999}, {k: exactly, t: 5}, {k: over, t: 5.001}]}
  - watermark: 4.999
  - expect: {}
  - watermark: 5
  - expect: {results: [{key: under}]}
  - watermark: 5.001
  - expect: {results: [{key: exactly}], unmatched: [{key: over, side: left}]}
  - {side: right, send: {k: behind, t: 5}}
  - expect: {late: [{key: behind, side: right}]}
  - watermark: 15.001
  - expect: {}
  - watermark: 15.002
  - expect: {unmatched: [{key: over, side: right}]}
