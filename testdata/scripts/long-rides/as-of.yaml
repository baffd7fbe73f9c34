job: long-rides --limit 10s --as-of 20
steps:
  - send: [{rideId: overdue, isStart: true, eventTime: 9.999}, {rideId: under-way, isStart: true, eventTime: 10}]
  - end
  - expect: {results: [{ride_id: overdue}], pending: [{key: under-way}]}
