job: long-rides --limit 10s --retain 100s
steps:
  - send:
      - {rideId: instant, isStart: false, eventTime: -5}
      - {rideId: instant, isStart: true, eventTime: -5}
      - {rideId: backwards, isStart: false, eventTime: -5.001}
      - {rideId: backwards, isStart: true, eventTime: -5}
      - {rideId: repeated, isStart: true, eventTime: -5}
      - {rideId: repeated, isStart: true, eventTime: -5}
  - watermark: 5.001
  - expect: {results: [{ride_id: backwards}, {ride_id: repeated}], unmatched: [{key: backwards}]}
  - send: [{rideId: repeated, isStart: false, eventTime: 95}, {rideId: instant, isStart: false, eventTime: 95.001}]
  - send: {rideId: behind, isStart: true, eventTime: 5}
  - end
  - expect: {unmatched: [{key: instant}], late: [{key: behind, side: left}]}
