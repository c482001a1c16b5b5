"""Delivery tests of one model, all taken with the flowmeter that `demo.metrology` later finds to have drifted."""

from dataclasses import replace

from pumplab.demo.accounts import EAST, NORTH
from pumplab.demo.metrology import DRIFTED
from pumplab.demo.plan import Channel, Job, Model, Run, Scenario
from pumplab.demo.scenarios import centrifugal

PROCEDURE = "centrifugal.performance"
GUARANTEE = {"quantity": "head_at_rated_speed", "units": ["m3/h", "m"], "curve": [[34, 28.8]], "minus": "2 %"}
MODEL = Model(
    "CP 50-160 H",
    {**centrifugal.MODEL.ratings, "rated_flow": "34 m3/h"},
    {PROCEDURE: {"rule": "simple", "bands": [GUARANTEE]}},
)


def _job(serial: int, customer: str, head_ratio: float, days_ago: int) -> Job:
    rows = centrifugal.performance(serial, head_ratio)
    return Job(MODEL, f"CP-26-0{serial}", customer, [Run(PROCEDURE, centrifugal.UNITS, rows)], days_ago)


def scenario() -> Scenario:
    loop = centrifugal.scenario()
    others = [replace(one, tag=one.tag.replace("-1", "-6"), days_left=180) for one in loop.channels[1:]]
    return replace(
        loop,
        bench="W2 Production loop",
        description="Closed water loop for delivery tests of centrifugal pumps.",
        channels=[Channel("flow", DRIFTED, "Turbine flowmeter", "0.3 %", registered=True), *others],
        jobs=[_job(301, EAST, 1.012, 60), replace(_job(302, NORTH, 0.983, 41), report="en"), _job(303, NORTH, 1.0, 9)],
    )
