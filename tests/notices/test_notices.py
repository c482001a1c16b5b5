"""Who is told of what, in the product."""

from datetime import timedelta

from pumplab.calc.messages import Message
from pumplab.calibration.due import remind_of_calibrations
from pumplab.demo.scenarios import gost17335
from pumplab.notices.service import notify, users_of, users_with
from pumplab.notices.tasks import clear_old
from pumplab.platform.work import Actor, Role, transaction


def unread(client, language="en"):
    items = client.ok("GET", "/notices", params={"unread": True}, headers={"Accept-Language": language})["items"]
    assert client.read("/inbox")["unread"] == len(items)
    return [notice["text"] for notice in items]


def test_a_review_is_asked_for_returned_and_settled(lab):
    third = lab.add_user("third", "engineer")
    run = lab.test().measure().submitted()
    [asked] = unread(lab.reviewer)
    assert asked.startswith(f"{lab.engineer.user['name']} asks for a review of T-00001")
    assert lab.reviewer.read("/notices")["items"][0]["link"] == run.path
    assert "просит проверить T-00001" in unread(third, "ru")[0]
    assert unread(lab.engineer) == unread(lab.manager) == unread(lab.customer) == []

    assert run.step("return", lab.reviewer, comment="Point {3} again").is_success
    assert unread(lab.engineer)[0].endswith("Point {3} again")
    assert unread(third) == unread(lab.reviewer) == [], "nobody is still asked for a review that is over"

    run.approved()
    assert unread(lab.engineer) == unread(third) == []
    assert len(third.read("/notices")["items"]) == 2
    assert run.step("reopen", lab.manager, comment="Wrong bore").is_success
    assert unread(lab.engineer)[0].endswith("Wrong bore")


def test_a_deviation_is_put_to_the_managers_and_its_fate_to_the_engineer(lab):
    job = gost17335.scenario().jobs[2]
    lab.model = lab.manager.ok("POST", "/pump-models", vars(job.model))
    run = lab.test(procedure="gost17335.performance", settings={"liquid": {"name": "oil", "density": "885 kg/m3"}})
    run.units = gost17335.UNITS
    run.measure(rows=job.runs[0].rows).do("/deviations", clause="GOST 17335 2.4.1.5", reason="The cooler failed")
    assert "deviation from GOST 17335 2.4.1.5 in T-00001" in unread(lab.manager)[0]
    assert lab.manager.read("/overview/today")["deviations"] == 1
    run.do("/deviations/1", lab.manager, decision="declined", comment="Mend it")
    assert unread(lab.manager) == []
    assert unread(lab.engineer)[0].endswith("Mend it")


def test_each_person_reads_and_marks_only_their_own(lab):
    own = lab.customer.user
    with transaction(Actor(own["id"], "", frozenset({Role.CUSTOMER}), own["customer_id"])) as work:
        for _ in range(3):
            people = [*users_with(work, Role.MANAGER), *users_of(work, lab.customer2.user["customer_id"]), own["id"]]
            notify(work, [*people, *people, None], Message("notice.wordless"), "/orders")
    assert [len(unread(one)) for one in (lab.manager, lab.customer2, lab.customer)] == [3, 3, 0]

    last, middle, _ = (notice["id"] for notice in lab.customer2.read("/notices")["items"])
    lab.customer.ok("POST", "/inbox/read", {"ids": [last], "up_to": last})
    lab.auditor.ok("POST", "/inbox/read", {"ids": [last], "up_to": last})
    assert lab.customer2.ok("POST", "/inbox/read", {"up_to": middle})["unread"] == 1
    assert lab.customer2.ok("POST", "/inbox/read", {"ids": [last]})["unread"] == 0

    lab.sql("""UPDATE notices SET message = '{"code": "notice.of_an_earlier_release"}'""")
    lab.sql("UPDATE notices SET created_at = now() - interval '366 days' WHERE id <= %s", middle)
    with transaction() as work:
        clear_old(work)
    assert unread(lab.manager) == ["Something needs your attention."]


def test_each_stage_of_a_certificates_end_is_announced_once(lab):
    def remind():
        with transaction() as work:
            remind_of_calibrations(work)
        texts = sorted(unread(lab.manager))
        lab.manager.ok("POST", "/inbox/read", {"up_to": 10**6})
        return texts

    ends = {"LATE": -1, "MONTH": 30, "SOUND": 31, "RENEWED": 2}
    made = {tag: lab.instrument(tag, "flow", valid_until=lab.today + timedelta(days)) for tag, days in ends.items()}
    assert lab.certify(made["RENEWED"]["id"], number="C-2", calibrated_on=lab.today).is_success
    assert remind() == [
        f"The calibration of LATE · Meter ran out on {lab.today - timedelta(1)}.",
        f"The calibration of MONTH · Meter is valid only until {lab.today + timedelta(30)}.",
    ]
    assert remind() == []
    assert len(unread(lab.engineer)) == 2

    lab.sql(
        "SET session_replication_role = replica; UPDATE certificates SET valid_until = valid_until - 23"
        f" WHERE instrument_id = {made['MONTH']['id']}"
    )
    assert remind() == [f"The calibration of MONTH · Meter is valid only until {lab.today + timedelta(7)}."]
    assert remind() == []
