job: long-rides
steps:
  - send: [{rideId: no-start, isStart: false, eventTime: 10}, {rideId: slow, isStart: true, eventTime: 0}]
  - watermark: 10
  - expect: {}
  - watermark: 10.001
  - expect: {unmatched: [{key: no-start, side: right}]}
  - watermark: 8000
  - expect: {results: [{ride_id: slow}]}
  - send: {rideId: slow, isStart: false, eventTime: 9000}
  - end
  - expect: {}
