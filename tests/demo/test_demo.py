import pytest

from pumplab.demo.laboratory import RealLaboratoryError, fill
from pumplab.platform.work import transaction


def test_filling_again_only_sets_the_password(lab):
    with transaction() as work:
        fill(work, "new")
    assert lab.anonymous().post("/auth/login", json={"email": "manager@demo.example", "password": "new"}).is_success
    assert lab.manager.read("/pumps")["items"] == []


def test_a_real_laboratory_is_left_alone(lab):
    lab.sql("UPDATE laboratory SET is_demo = false")
    with pytest.raises(RealLaboratoryError), transaction() as work:
        fill(work, "new")
