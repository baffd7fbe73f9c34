job: rides-and-fares
steps:
  - {side: left, send: {rideId: 1, isStart: true, eventTime: 0}}
  - watermark: 7200
  - expect: {}
  - watermark: 7200.001
  - expect: {unmatched: [{key: 1, side: left}]}
