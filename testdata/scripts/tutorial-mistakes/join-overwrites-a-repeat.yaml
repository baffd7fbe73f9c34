job: rides-and-fares
steps:
  - {side: right, send: [{rideId: 1, startTime: 0, tip: 1}, {rideId: 1, startTime: 1, tip: 2}]}
  - {side: left, send: {rideId: 1, isStart: true, eventTime: 2}}
  - end
  - expect:
      results: [{ride_id: 1, fare: {tip: 1}}]
      unmatched: [{side: right, record: {tip: 2}}]
