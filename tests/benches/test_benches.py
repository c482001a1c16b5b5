from datetime import UTC, datetime, timedelta

from tests.support.laboratory import faults

FIELDS = ("name", "rig", "liquid", "channels")
GEAR_PUMP = {"kind": "gear", "rated_flow": "18 m3/h", "rated_speed": "1450 rpm", "rated_outlet_pressure": "1.6 MPa"}


def fit(lab, instrument, **more):
    channels = lab.bench["channels"] | {"flow": instrument["id"]}
    return lab.put(lab.engineer, f"/benches/{lab.bench['id']}", FIELDS, channels=channels, **more)


def test_each_reading_belongs_to_the_instrument_that_served_then(lab):
    run = lab.test()
    run.measure(rows=run.rows[:4])
    spare = lab.instrument("FT-9", "flow", number="C-9", uncertainty="2 %")
    long_ago = (datetime.now(UTC) - timedelta(days=1)).isoformat()
    assert faults(fit(lab, spare, changed_at=long_ago)) == {"changed_at": "register.before_the_last_change"}
    assert fit(lab, spare).is_success
    run.do("/readings", add=run.rows[4:])
    assert run.record()["instruments"]["flow"] == {"id": "FT-101, FT-9", "certificate": "C-1, C-9"}
    new, old = [one for one in lab.auditor.read(f"/benches/{lab.bench['id']}/assignments") if one["channel"] == "flow"]
    assert (new["instrument"]["id"], new["until"], old["until"]) == (spare["id"], None, new["since"])


def test_the_capability_check_names_the_instrument_that_falls_short(lab):
    model = lab.manager.ok("POST", "/pump-models", {"name": "Gear", "ratings": GEAR_PUMP})

    def failing():
        found = lab.manager.read(f"/benches/{lab.bench['id']}/capability", model_id=model["id"])
        return {(one["id"], *line["columns"][:1]) for one in found for line in one["lines"] if line["status"] == "fail"}

    assert failing() == set()
    fit(lab, lab.instrument("FT-9", "flow", uncertainty="2.2 %"), passport={"most_pressure": "10 bar"})
    assert ("passport",) in failing()
    assert {cause[1:] for cause in failing()} == {(), ("flow",)}


def test_a_diagram_is_a_picture_and_never_active_content(lab):
    def upload(name, content):
        form = {"version": lab.engineer.read(path.removesuffix("/diagram"))["version"]}
        return lab.engineer.put(path, data=form, files={"file": (name, content)})

    path, picture = f"/benches/{lab.bench['id']}/diagram", b"\x89PNG\r\n\x1a\n..."
    assert faults(upload("loop.png", b"<svg onload='x'/>")) == {"file": "register.not_a_picture"}
    assert upload("loop.html", picture).is_success
    assert (lab.auditor.get(path).content, lab.auditor.get(path).headers["content-type"]) == (picture, "image/png")
