job: rides-and-fares
steps:
  - {side: left, send: [{rideId: 7, isStart: false, startTime: 0, endTime: 600}, {rideId: 7, isStart: true, startTime: 0, endTime: 0}]}
  - {side: right, send: {rideId: 7, startTime: 0, tip: 3}}
  - end
  - expect: {results: [{ride_id: 7, ride: {isStart: true}, fare: {tip: 3}}]}
