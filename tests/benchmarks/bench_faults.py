"""The fault test at length: `bench_faults.py [ROUNDS [SEED]]`. Target: every sample stored exactly once."""

import random
import sys
import tempfile
from pathlib import Path

from tests.support.faults import fault_run


def main(rounds=12, seed=None):
    seed = random.randrange(10**6) if seed is None else seed
    print(f"faults: {rounds} rounds with the seed {seed}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        outcome = fault_run(Path(folder), seed, rounds)
    faults = ", ".join(f"{name} {count}" for name, count in outcome["faults"].items())
    print(f"{outcome['samples']} samples each stored once; {outcome['repeats']} batches came again; faults: {faults}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
