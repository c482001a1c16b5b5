from pumplab.platform import broker
from tests.conftest import forget_connections
from tests.support.faults import FAULTS, fault_run


def test_every_sample_is_stored_once_whatever_is_killed(tmp_path, monkeypatch):
    """tests/benchmarks/bench_faults.py does the same for longer."""
    forget_connections()
    try:
        outcome = fault_run(tmp_path, 3, 1, monkeypatch.setenv)
    finally:
        forget_connections()
        broker.redis.cache_clear()
    assert set(outcome["faults"]) == set(FAULTS)
    assert outcome["repeats"] >= 1, "the batch whose reply was cut came again"
