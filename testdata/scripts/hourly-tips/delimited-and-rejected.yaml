job: hourly-tips
steps:
  - send: "1,2013000001,2013000001,2013-01-01 00:00:00,CRD,2.5,0,10"
  - send: "2,2013000001,2013000001,2013-01-01 00:00:00,CRD,lots,0,10"
  - end
  - expect:
      results: [{driver_id: 2013000001, tips: 2.5}]
      rejected: [{position: 4, reason: "'lots' is not a number"}]
