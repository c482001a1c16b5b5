"""A run that logs itself. The expected times are those for which the test lets the pump run."""

from datetime import datetime

import pytest

from pumplab.capture import endurance
from tests.support.capturing import Stand


@pytest.fixture
def stand(lab, monkeypatch):
    stand = Stand(lab, monkeypatch)
    stand.endurance, stand.began = stand.test("gbt7784.endurance"), stand.now
    stand.run(10, rate=1, running=False)
    assert lab.engineer.post(f"{stand.endurance.path}/auto-capture", json={}).status_code == 204
    return stand


def log(stand):
    rows = stand.endurance.now()["readings"]
    return [
        (one["values"]["event"], datetime.fromisoformat(one["values"]["at"]).timestamp() - stand.began) for one in rows
    ]


def counted(stand):
    """In seconds: as the live page shows it, and as evaluated."""
    engineer, run = stand.lab.engineer, stand.endurance
    ((hours,),) = stand.lab.sql(
        "SELECT result -> 'results' -> 'accumulated_hours' FROM evaluations ORDER BY id DESC LIMIT 1"
    )
    return round(engineer.read(f"{run.path}/live")["log"]["hours"] * 3600), round(hours * 3600)


def test_only_time_with_samples_of_a_running_pump_counts(lab, stand, monkeypatch):
    assert lab.engineer.read(f"{stand.endurance.path}/live")["log"]["interval_hours"] == 4
    monkeypatch.setattr(endurance, "interval_hours", lambda _: 0.2)
    assert log(stand.run(5, rate=1, load=102).turn()) == [], "not until it has run for a whole window"
    stand.run(995, rate=1).turn()
    assert log(stand) == [("start", 11), ("reading", 191), ("reading", 911)]
    assert counted(stand) == (999, 900)

    stand.run(100, rate=1, running=False).run(100, rate=1, load=102)
    stand.now += 50
    stand.run(100, rate=1).run(30, rate=1, dead=["speed"]).turn().run(60, rate=1).turn()
    switches = [("stop", 1010), ("start", 1111), ("stop", 1210), ("start", 1261), ("stop", 1360), ("start", 1391)]
    assert log(stand)[3:] == switches
    assert lab.engineer.delete(f"{stand.endurance.path}/auto-capture").status_code == 204
    stand.run(600, rate=1).turn()
    assert log(stand)[9:] == [("stop", 1450)]
    assert counted(stand) == (999 + 99 + 99 + 59,) * 2


def test_silence_stops_the_clock_until_the_late_samples_have_all_come(stand):
    stand.run(100, rate=1, load=102).turn()
    late, newest = stand.record(300, rate=1), stand.record(20, rate=1)
    assert log(stand.turn()) == [("start", 11), ("stop", 110)]
    stand.feed.beat(backlog_batches=1)
    stand.feed.send(newest)
    assert counted(stand.turn()) == (99, 99)
    stand.feed.send(late)
    assert log(stand.turn()) == [("start", 11)]
    assert counted(stand)[0] == 419


def test_the_time_that_a_test_spent_in_review_does_not_count(lab, stand):
    run = stand.endurance
    stand.run(100, rate=1, load=102).turn()
    lab.sql("UPDATE tests SET state = 'submitted'")
    stand.turn().run(500, rate=1)
    lab.sql("UPDATE tests SET state = 'running'")
    assert lab.engineer.post(f"{run.path}/auto-capture", json={}).status_code == 204
    assert log(stand.run(50, rate=1).turn()) == [("start", 11), ("stop", 110), ("start", 610)]
