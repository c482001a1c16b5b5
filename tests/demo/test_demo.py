import pytest

from pumplab.demo import laboratory
from pumplab.demo.laboratory import RealLaboratoryError, fill
from pumplab.demo.scenarios import production


def test_a_fill_that_was_cut_short_is_finished_and_then_only_the_password_changes(lab, monkeypatch):
    monkeypatch.setattr(laboratory, "all_scenarios", lambda: [production.scenario()])
    fill("first")
    pumps = lab.manager.read("/pumps")["items"]
    found = lab.manager.read("/nonconformities/1")
    assert (len(pumps), found["state"], found["turned"], found["reports"]) == (3, "open", 1, 1)
    fill("second")
    client = lab.anonymous()
    client.ok("POST", "/auth/login", {"email": "manager@demo.example", "password": "second"})
    assert client.read("/pumps")["items"] == pumps


def test_a_real_laboratory_is_left_alone(lab):
    lab.sql("UPDATE laboratory SET is_demo = false")
    with pytest.raises(RealLaboratoryError):
        fill("new")
