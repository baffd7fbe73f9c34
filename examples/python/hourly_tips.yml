pipeline:
  transforms:
    - type: ReadFromCsv
      name: Fares
      config: {path: fares.csv}
    - type: TidemarkWindow
      name: Hourly
      input: Fares
      config: {key: driver, time: paid, size: 1h, value: tip, aggregate: [count, sum]}
    - type: WriteToJson
      input: Hourly.output
      config: {path: target/hourly.json}
providers:
  - type: remote
    config: {address: "127.0.0.1:8097"}
    transforms:
      TidemarkWindow: "beam:schematransform:dev.tidemark:window:v1"
