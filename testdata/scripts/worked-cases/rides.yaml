job: long-rides
steps:
  - send:
      - {rideId: exactly-2h, isStart: true, eventTime: 0}
      - {rideId: exactly-2h, isStart: false, eventTime: 7200}
      - {rideId: 1ms-more, isStart: true, eventTime: 0}
      - {rideId: 1ms-more, isStart: false, eventTime: 7200.001}
      - {rideId: end-first, isStart: false, eventTime: 7199.999}
      - {rideId: end-first, isStart: true, eventTime: 0}
      - {rideId: no-end, isStart: true, eventTime: 0}
  - watermark: 7200
  - expect: {}
  - watermark: 7200.001
  - expect: {results: [{ride_id: 1ms-more}, {ride_id: no-end, start: 0, deadline: 7200}]}
  - end
  - expect: {}
