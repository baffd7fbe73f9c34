"""Sums tips per driver and hour. Takes the addresses of an expansion service and a job server."""

import sys
from typing import NamedTuple

import apache_beam as beam
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.testing.util import assert_that, equal_to
from apache_beam.transforms.external import SchemaAwareExternalTransform


class Fare(NamedTuple):
    driver: str
    paid: str
    tip: int


beam.coders.registry.register_coder(Fare, beam.coders.RowCoder)

FARES = [
    Fare("a", "2024-05-01T10:05:00Z", 200),
    Fare("a", "2024-05-01T10:40:00Z", 150),
    Fare("b", "2024-05-01T11:00:00Z", 300),
    Fare("b", "never", 100),
]


def main(expansion_service, job_server):
    options = PipelineOptions(
        runner="PortableRunner", job_endpoint=job_server, environment_type="LOOPBACK"
    )
    with beam.Pipeline(options=options) as pipeline:
        fares = pipeline | beam.Create(FARES).with_output_types(Fare)
        hourly = fares | SchemaAwareExternalTransform(
            "beam:schematransform:dev.tidemark:window:v1",
            expansion_service,
            rearrange_based_on_discovery=True,
            key="driver", time="paid", size="1h", value="tip", aggregate=["count", "sum"])
        results, rejected = hourly["output"], hourly["rejected"]

        assert_that(
            results | beam.Map(lambda row: (row.key, row.window_start[:13], row.sum)),
            equal_to([("a", "2024-05-01T10", 350), ("b", "2024-05-01T11", 300)]),
            label="Results",
        )
        assert_that(
            rejected | beam.Map(lambda row: row.record.paid), equal_to(["never"]), label="Rejected"
        )
    print("Python: the results are right")


if __name__ == "__main__":
    main(*sys.argv[1:])
