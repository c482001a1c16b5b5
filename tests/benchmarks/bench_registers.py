"""A dry run and an import of 500 pumps and of 5,000, the most that one file may hold. Target: linear time."""

import os
import sys
import tempfile
import time
from pathlib import Path

from pumplab.demo.accounts import EAST
from pumplab.demo.laboratory import hire
from pumplab.platform.embedded.postgres import run_postgres
from pumplab.platform.embedded.redis import run_redis
from pumplab.platform.migrate import upgrade
from pumplab.platform.work import transaction
from pumplab.server.app import create_app
from tests.registers.test_registers import File
from tests.support.laboratory import Lab

PASSWORD = "correct horse battery"
SIZES = (500, 5000)
MOST_GROWTH = 15


def measure(lab, size):
    rows = (f"{size}-{n},{lab.model['name']},{EAST},PO-{size}-{n // 10},2020-04-25\n" for n in range(size))
    text = "Serial,Model,Customer,Order,Received\n" + "".join(rows)
    started = time.perf_counter()
    file = File(lab, "pumps", text)
    checked = time.perf_counter()
    assert file.store() == size
    ended = time.perf_counter()
    print(f"{size} pumps: dry run {checked - started:.1f} s, import {ended - checked:.1f} s")
    return ended - started


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        run_postgres(Path(folder) / "postgres") as database,
        run_redis(Path(folder) / "redis") as redis,
    ):
        os.environ.update(PUMPLAB_DATABASE_URL=database, PUMPLAB_REDIS_URL=redis, PUMPLAB_SECRET_KEY=PASSWORD)
        upgrade(database)
        with transaction() as work:
            hire(work, PASSWORD)
        lab = Lab(create_app(), PASSWORD)
        small, large = (measure(lab, size) for size in SIZES)
    print(f"ten times the rows take {large / small:.1f} times as long (target {MOST_GROWTH})")
    return 0 if large / small <= MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
