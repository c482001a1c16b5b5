"""What an import remembers and notices."""

import hashlib
import json

FILE = b"FT-101,Speed [rpm]\n2.5,2910\n5,2915\n"
CHOICES = {"columns": [{"index": 0, "name": "flow", "unit": "L/s", "pressure_kind": None}]}


def preview(run, content, **choices):
    details = {"details": json.dumps({"choices": choices})}
    return run.lab.engineer.ok("POST", f"{run.path}/imports/preview", data=details, files={"file": ("b.csv", content)})


def test_a_mapping_is_offered_for_the_same_headers_and_a_file_is_known_in_another_test(lab):
    first, second = lab.test(), lab.test(lab.pump(serial="S-2"))
    stored = first.upload(FILE, "a.csv", choices=CHOICES | {"barometric_pressure": "99 kPa"}).json()
    assert stored["readings"][0]["file"]["sha256"] == hashlib.sha256(FILE).hexdigest()

    seen = preview(second, FILE.replace(b"2.5", b"3.5"))
    offered = seen["remembered"]["choices"]
    assert (seen["remembered"]["name"], offered["columns"]) == ("a.csv", CHOICES["columns"])
    assert (offered["barometric_pressure"], seen["columns"][0]["name"], seen["earlier"]) == (None, None, [])
    for other in (b"FT-101 [m3/h],Speed [rpm]", b"FT-101,Speed [1/s]", b"Speed [rpm],FT-101"):
        assert preview(second, FILE.replace(b"FT-101,Speed [rpm]", other))["remembered"] is None

    (earlier,) = preview(second, FILE)["earlier"]
    assert (earlier["test"]["id"], earlier["pump"]["label"]) == (first.id, first.now()["test"]["pump"]["label"])
    first.do("/readings", withdraw=[1, 2], reason="Another pump's")
    assert preview(second, FILE)["earlier"] == []
