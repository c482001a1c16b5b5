"""Processor time to evaluate a loaded record, from 100 rows to 100,000, each row a point of its own.

Each figure is the best of several runs of `evaluate(record).to_json()`.
"""

import sys
import time

from pumplab.calc.evaluate import evaluate
from tests.calc.standards.centrifugal.test_performance import pump
from tests.calc.support import case_record

TARGET_MILLISECONDS = 20
MOST_GROWTH = 15  # for ten times the rows


def gost(count):
    record = case_record("gost17335-inside-band")
    rows = record["readings"]["rows"]
    record["readings"]["rows"] = [{**rows[n % 6], "point": n, "speed": 1420 + n / count} for n in range(count)]
    return record


def centrifugal(count):
    band = {"quantity": "head_at_rated_speed", "units": ["m3/h", "m"], "curve": [[0, 32], [60, 18]], "minus": "5 %"}
    stated = dict.fromkeys(("flow", "speed", "torque", "inlet_pressure", "outlet_pressure"), "0.5 %")
    return pump([60 * n / count for n in range(count)], uncertainty=stated, acceptance={"bands": [band]})


def milliseconds(record, runs):
    times = []
    for _ in range(runs):
        start = time.process_time()
        evaluate(record).to_json()
        times.append(1000 * (time.process_time() - start))
    return min(times)


def main():
    met = True
    for make in (gost, centrifugal):
        taken = {
            count: milliseconds(make(count), 20 if count < 10_000 else 2) for count in (100, 1000, 10_000, 100_000)
        }
        print(make.__name__, *(f"{count} rows: {spent:.1f} ms;" for count, spent in taken.items()))
        met = met and taken[100] < TARGET_MILLISECONDS and taken[100_000] < MOST_GROWTH * taken[10_000]
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
