"""A pump's whole programme here is one inspection, which takes one row."""

import psycopg
import pytest

from tests.support.laboratory import Run, faults, refusal
from tests.support.planning import Order, inspected, plain_model, plan, programme, runs


class Batch:
    def __init__(self, lab, template, pumps, **ratings):
        self.lab, self.order = lab, Order(lab, plain_model(lab, **ratings))
        self.pumps = self.order.add("N-1", f"N-{pumps}")
        self.programme = programme(lab, template, "gost17335.inspection")

    def form(self, path="/lots", **more):
        form = {"order_id": self.order.id, "model_id": self.order.model["id"], "programme_id": self.programme["id"]}
        reply = self.lab.manager.post(path, json=form | more)
        if reply.is_success and path == "/lots":
            self.path = f"/lots/{reply.json()['id']}"
        return reply

    def now(self):
        return self.lab.auditor.read(self.path)

    def finish(self, *sound):
        """Inspects the next pumps of the sample, and says where the lot then stands."""
        waiting = [one for one in self.now()["sample"] if one["finding"] == "open"]
        for pump, answer in zip(waiting, sound, strict=False):
            inspected(runs(self.lab, pump)[0], sound=answer).approved()
        return self.now()["outcome"]

    def extend(self):
        return self.lab.manager.post(f"{self.path}/draws")

    def decide(self, decision, **more):
        return self.lab.manager.post(f"{self.path}/decision", json={"decision": decision} | more)


def test_a_lot_of_table_10_is_drawn_once_and_a_repair_does_not_save_it(lab):
    batch = Batch(lab, "gbt7782.sampling", 5, frame="5")
    preview = batch.form("/lots/preview").json()
    assert (preview["lot_size"], preview["sample_size"], preview["accept_at"]) == (5, 2, 0)
    assert refusal(batch.form(lot_size=4)) == (409, "lot.changed")
    (draw,) = batch.form().json()["draws"]
    assert (len(draw["serials"]), len(draw["seed"]), draw["reproduces"]) == (2, 32, True)
    assert lab.manager.read(batch.order.path)["progress"]["tests"] == 2

    assert faults(batch.form()) == {"model_id": "lot.no_pumps"}
    assert refusal(batch.extend()) == (409, "lot.nothing_to_take")
    elsewhere = Order(lab, batch.order.model)
    elsewhere.add("N-1", "N-5")
    assert faults(batch.form(order_id=elsewhere.id)) == {"model_id": "lot.no_pumps"}
    drawn = batch.now()["sample"][0]
    withdrawal = lab.manager.post(f"/plans/{plan(lab, drawn)['plans'][0]['id']}/withdrawal", json={"reason": "x"})
    assert refusal(withdrawal) == (409, "plan.drawn")
    for table in ("draws", "lot_members", "lots"):
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            lab.sql(f"DELETE FROM {table}")

    assert refusal(batch.decide("accepted")) == (409, "lot.not_so")
    assert batch.finish(False) == "rejected"
    again = lab.manager.ok("POST", f"{runs(lab, drawn)[0].path}/retest", {"reason": "Repaired"})
    inspected(Run(lab, again["id"])).approved()
    assert (plan(lab, drawn)["conclusion"], batch.now()["outcome"]) == ("pass", "rejected")
    assert batch.decide("rejected").json()["decision"]["nonconforming"] == [drawn["serial"]]
    assert refusal(batch.decide("rejected")) == (409, "lot.decided")
    assert [len(lab.engineer.read("/lots", decision=one)["items"]) for one in ("open", "rejected")] == [0, 1]


def test_a_larger_lot_is_split_and_bears_one_failure(lab):
    batch = Batch(lab, "gbt7782.sampling", 51, frame="50")
    assert batch.form("/lots/preview").json()["left_over"] == 25
    lot = batch.form().json()
    assert [lot[key] for key in ("lot_size", "sample_size", "accept_at")] == [26, 5, 1]
    first = batch.now()["sample"][0]
    hidden = inspected(runs(lab, first)[0], sound=False)
    hidden.step("abort", comment="Wrong drawing")
    lab.manager.ok("POST", f"{hidden.path}/retest", {"reason": "Right drawing"})
    assert batch.finish(True, False, True, True) == "testing"
    assert batch.finish(True) == "accepted"
    assert faults(batch.decide("accepted")) == {"comment": "lot.explain_aborted"}
    rename = {"model_id": batch.order.model["id"], "received_on": "2026-01-05"}
    lab.put(lab.manager, f"/pumps/{first['id']}", [], serial="Other", **rename)
    assert refusal(batch.decide("accepted", comment="Seen")) == (409, "lot.pump_changed")
    lab.put(lab.manager, f"/pumps/{first['id']}", [], serial=first["serial"], **rename)
    assert batch.decide("accepted", comment="Seen").is_success


@pytest.mark.parametrize(
    ("template", "second", "outcome"), [("periodic", True, "accepted"), ("type", False, "rejected")]
)
def test_a_failure_doubles_the_sample_once_and_that_is_final(lab, template, second, outcome):
    batch = Batch(lab, f"gost17335.{template}", 2)
    assert faults(batch.form()) == {"annual_output": "lot.needs_output"}
    assert batch.form(annual_output=100).json()["sample_size"] == 1
    assert batch.finish(False) == "double"
    assert refusal(batch.decide("rejected")) == (409, "lot.not_so")
    assert refusal(batch.extend()) == (409, "lot.needs_more")
    batch.order.add("N-3", "N-5")
    assert [(len(one["serials"]), one["reproduces"]) for one in batch.extend().json()["draws"]] == [(1, 1), (2, 1)]
    assert batch.finish(True, second) == outcome
    assert refusal(batch.extend()) == (409, "lot.nothing_to_take")
    assert batch.decide(outcome).is_success


def test_a_months_output_returns_to_full_inspection_after_a_failure(lab):
    batch, month = Batch(lab, "gost17335.delivery", 50), {"made_in_month": "2026-03-17"}
    sample = month | {"sample_size": 3, "stable_process": True, "returns": 2}
    assert batch.form("/lots/preview", **month).json()["sample_size"] == 50
    assert faults(batch.form(**sample)) == {"sample_size": "lot.every_pump"}
    batch.order.add("N-51")
    assert faults(batch.form(**sample | {"returns": 2.1})) == {"returns": "lot.needs_returns"}
    assert faults(batch.form(**sample | {"stable_process": False})) == {"stable_process": "lot.needs_stability"}
    drawn = batch.form(**sample).json()["draws"][0]["serials"]
    numbers = [int(serial[2:]) for serial in drawn]
    assert [(number - 1) // 17 for number in numbers] == [0, 1, 2], "evenly through the month"

    assert batch.finish(True, False) == "inspect_rest"
    rest = batch.extend().json()["draws"][1]["serials"]
    assert rest == [f"N-{number}" for number in range(numbers[1] + 1, 52) if number != numbers[2]]
    assert batch.now()["outcome"] == "testing"
    batch.order.add("P-1", "P-60")
    assert faults(batch.form(**sample)) == {"sample_size": "lot.under_full_inspection"}


def test_a_month_with_too_many_returns_is_sorted_and_keeps_the_next_on_full_inspection(lab):
    batch, month = Batch(lab, "gost17335.delivery", 2), {"made_in_month": "2026-03-01"}
    batch.form(**month)
    assert batch.finish(False, True) == "sorted"
    assert batch.decide("sorted").json()["decision"]["nonconforming"] == ["N-1"]
    batch.order.add("P-1", "P-60")
    refused = batch.form(**month, sample_size=3, stable_process=True, returns=1)
    assert faults(refused) == {"sample_size": "lot.too_many_returns"}


def test_no_sample_is_drawn_from_pumps_whose_results_are_known(lab):
    batch = Batch(lab, "gost17335.periodic", 3)
    lab.manager.ok("POST", "/plans", {"pump_ids": [batch.pumps[0]["id"]], "programme_id": batch.programme["id"]})
    inspected(runs(lab, batch.pumps[0])[0])
    assert faults(batch.form(annual_output=10)) == {"model_id": "lot.already_tested"}


def test_no_lot_is_accepted_past_a_failure_that_is_reopened_or_outside_the_programme(lab):
    batch = Batch(lab, "gost17335.periodic", 3)
    batch.form(annual_output=10)
    (pump,) = batch.now()["sample"]
    failed = inspected(runs(lab, pump)[0], sound=False).approved()
    lab.manager.ok("POST", f"{failed.path}/retest", {"reason": "Repaired"})
    inspected(runs(lab, pump)[0]).approved()
    assert failed.step("reopen", lab.manager, comment="To look again").is_success
    assert batch.now()["outcome"] == "testing"
    assert failed.step("abort", comment="Wrong drawing").is_success
    assert batch.now()["outcome"] == "accepted"

    outside = inspected(lab.test(pump, "gost17335.inspection"), sound=False)
    assert batch.now()["outcome"] == "testing"
    outside.approved()
    now = batch.now()
    assert (now["outcome"], now["sample"][0]["conclusion"]) == ("double", "fail")
    assert [mark["status"] for mark in now["sample"][0]["marks"]] == ["passed", "failed"]


def test_no_lot_is_accepted_on_a_deviation_that_was_taken_back(lab):
    batch = Batch(lab, "gost17335.periodic", 1)
    assert batch.order.terms(deviations=[{"clause": "GOST 17335 2.1.7", "reason": "Short pipe"}]).is_success
    batch.form(annual_output=10)
    assert batch.finish(True) == "accepted"
    assert batch.order.terms(reason="Taken back").is_success
    assert refusal(batch.decide("accepted")) == (409, "lot.not_so")
    assert [mark["status"] for mark in batch.now()["sample"][0]["marks"]] == ["other_terms"]
    assert plan(lab, batch.pumps[0])["conclusion"] == "incomplete"


def test_a_lot_is_cancelled_only_before_testing_and_that_gives_no_new_draw(lab):
    batch = Batch(lab, "gbt7782.sampling", 20, frame="5")
    first = batch.form().json()

    def cancel():
        return lab.manager.post(f"{batch.path}/cancellation", json={"reason": "Wrong programme"})

    assert cancel().json()["outcome"] == "cancelled"
    assert lab.manager.read(batch.order.path)["progress"]["tests"] == 0
    assert [refusal(cancel()), refusal(batch.decide("accepted"))] == [(409, "lot.decided")] * 2
    second = batch.form().json()
    assert second["draws"][0]["serials"] == first["draws"][0]["serials"]
    assert first["number"] in [one["text"] for one in second["grounds"]]
    with pytest.raises(psycopg.errors.UniqueViolation):
        lab.sql(
            "INSERT INTO lot_members (lot_id, pump_id, model_id, serial, scheme, position)"
            " SELECT lot_id, pump_id, model_id, serial, scheme, position FROM lot_members LIMIT 1"
        )
    inspected(runs(lab, second["sample"][0])[0], sound=False)
    assert refusal(cancel()) == (409, "lot.testing_has_begun")
