"""Search and the dashboards on ten years of work: 100,000 tests and bookings, of 50,000 pumps on 20 benches.

One approved test is made through the services and copied in SQL. Targets: a search in 0.3 s, a dashboard in 1 s, and
a model's latest 100 pumps in 2 s. Each time is the median of five. An argument sets another number of tests.
"""

import os
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from sqlalchemy import text

from pumplab.accounts.service import laboratory
from pumplab.demo import metrology
from pumplab.demo.laboratory import hire
from pumplab.demo.play import play
from pumplab.demo.scenarios import production as scenarios
from pumplab.overview.performance import performance
from pumplab.overview.production import production
from pumplab.overview.schemas import ProductionQuery, SearchQuery
from pumplab.overview.search import search
from pumplab.overview.today import today
from pumplab.platform.embedded.postgres import run_postgres
from pumplab.platform.embedded.redis import run_redis
from pumplab.platform.migrate import upgrade
from pumplab.platform.work import transaction
from pumplab.pumps.models import PumpModel
from pumplab.server.tables import metadata

TESTS = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
OF_ONE_MODEL = 1000
WHEN = f"now() - interval '3650 days' * (1 - n / {TESTS}.0)"


def copy_first(work, table, last, source="id = 1", **changed):
    """Copies one row for each `n` from 2 to `last`."""
    names = [column.name for column in metadata.tables[table].c if not column.computed]
    values = [({"id": "n"} | changed).get(name, f'"{name}"') for name in names]
    copies = f"SELECT {', '.join(values)} FROM {table}, generate_series(2, {last}) AS n WHERE {source}"
    work.db.execute(text(f"""INSERT INTO {table} ("{'", "'.join(names)}") {copies}"""))


def build():
    scenario = scenarios.scenario()
    with transaction() as work:
        cast, day = hire(work, "only for the benchmark"), laboratory(work).today()
        metrology.establish_chains(cast, day)
        play(cast, replace(scenario, jobs=[replace(scenario.jobs[1], report=None)]), day)
        work.db.execute(text("SET LOCAL session_replication_role = replica; SET LOCAL statement_timeout = 0"))
        copy = partial(copy_first, work)
        copy("benches", 20, name="'Bench ' || n")
        copy("pump_models", 200, name="'Model ' || n")
        copy("orders", TESTS // 10, reference="'合同-' || n")
        serial = "(ARRAY['CP-26-', 'НД 2,5/', '泵'])[n % 3 + 1] || n"
        model = f"CASE WHEN n <= {OF_ONE_MODEL // 2} THEN 1 ELSE n % 199 + 2 END"
        copy("pumps", TESTS // 2, serial=serial, model_id=model, order_id="(n + 4) / 5")
        state = f"CASE WHEN n > {TESTS - 200} THEN 'running' ELSE 'approved' END"
        evaluation = f"CASE WHEN n <= {OF_ONE_MODEL} THEN n END"
        copy(
            "tests", TESTS, pump_id="(n + 1) / 2", state=state, evaluation_id=evaluation, released=f"n < {TESTS - 300}"
        )
        copy("evaluations", OF_ONE_MODEL, test_id="n")
        copy("readings", OF_ONE_MODEL, id="n + 1000", test_id="n")
        copy("test_steps", TESTS, "verb = 'approve'", id="n + 1000", test_id="n", created_at=WHEN)
        booked = (
            "INSERT INTO bookings (version, bench_id, test_id, starts_at, ends_at, unattended, overtime, waiver, notes,"
            f" unsound) SELECT 1, n % 20 + 1, n, {WHEN}, {WHEN} + interval '6 hours', false, false, '', '', false"
        )
        work.db.execute(text(f"{booked} FROM generate_series(1, {TESTS}) AS n"))
        work.db.execute(text("ANALYZE"))
    return cast.manager.actor


def timed(actor, action):
    seconds = []
    for _ in range(5):
        started = time.perf_counter()
        with transaction(actor) as work:
            assert action(work)
        seconds.append(time.perf_counter() - started)
    return median(seconds)


def main():
    searches = ("нд 2,5/1000", "ｃｐ－２６－９９９", "合同-77", "t42", "00")
    cases = {
        **{f"search {typed}": (partial(search, asked=SearchQuery(q=typed)), 0.3) for typed in searches},
        "today's counts": (today, 1),
        "12 weeks": (partial(performance, period="week"), 1),
        "12 months": (partial(performance, period="month"), 1),
        "a model's charts": (lambda work: production(work, work.get(PumpModel, 1), ProductionQuery()).pumps, 2),
    }
    missed = False
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        os.environ["PUMPLAB_DATABASE_URL"] = stack.enter_context(run_postgres(folder / "postgres"))
        os.environ["PUMPLAB_REDIS_URL"] = stack.enter_context(run_redis(folder / "redis"))
        os.environ["PUMPLAB_SECRET_KEY"] = "only for the benchmark"
        upgrade(os.environ["PUMPLAB_DATABASE_URL"])
        manager = build()
        for name, (action, target) in cases.items():
            seconds = timed(manager, action)
            missed |= seconds >= target
            print(f"{name}, {TESTS} tests: {seconds:.3f} s (target {target} s)")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
