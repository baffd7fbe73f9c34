job: hourly-tips
steps:
  - send: [{driverId: 1, startTime: 0, tip: 0.1}, {driverId: 1, startTime: 1, tip: 0.2}]
  - send: [{driverId: 2, startTime: 0, tip: 9007199254740992}, {driverId: 2, startTime: 1, tip: 0.01}]
  - end
  - expect: {results: [{tips: 0.3}, {tips: 9007199254740992.01}]}
