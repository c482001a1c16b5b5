from tests.support.laboratory import faults

BAND = {"quantity": "head_at_rated_speed", "units": ["m3/h", "m"], "curve": [[0, 30], [40, 20]], "minus": "5 %"}


def test_a_bad_rating_or_band_is_refused_at_its_field(lab):
    ratings = lab.manager.post("/pump-models", json={"name": "M", "ratings": {"rated_speed": "1450 kW"}})
    assert list(faults(ratings)) == ["ratings.rated_speed"]
    acceptance = {"centrifugal.performance": {"bands": [BAND | {"minus": "much"}]}}
    (field,) = faults(lab.manager.post("/pump-models", json={"name": "M", "acceptance": acceptance}))
    assert field.startswith("acceptance.centrifugal.performance.bands")
    unknown = lab.manager.post("/pump-models", json={"name": "M", "acceptance": {"nope": {"rule": "simple"}}})
    assert list(faults(unknown)) == ["acceptance.nope"]


def test_a_band_is_previewed(lab):
    figure = lab.manager.ok("POST", "/bands/preview", {"procedure": "centrifugal.performance", "band": BAND})
    assert any(28.5 in trace["y"] for trace in figure["data"])


def test_a_tolerance_set_is_kept_for_reuse(lab):
    form = {
        "name": "House",
        "rule": "guarded",
        "tolerances": [{"quantity": "efficiency", "minus": "5 %", "plus": None}],
    }
    lab.manager.ok("POST", "/tolerance-sets", form)
    (kept,) = lab.engineer.read("/tolerance-sets")["items"]
    assert form.items() <= kept.items()
    bad = {"name": "Bad", "tolerances": [{"quantity": "efficiency", "plus": "-1 %"}]}
    assert list(faults(lab.manager.post("/tolerance-sets", json=bad))) == ["tolerances.0.plus"]


def test_a_pump_cannot_join_another_customers_order(lab):
    theirs = lab.pump("customer2")["order"]["id"]
    form = {"serial": "2", "model_id": lab.model["id"], "received_on": "2026-01-01", "order_id": theirs}
    reply = lab.manager.post("/pumps", json=form | {"customer_id": lab.customer.user["customer_id"]})
    assert faults(reply) == {"order_id": "register.order_of_another_customer"}
