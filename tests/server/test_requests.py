"""Bad input, versions and paging, which all routes handle alike."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.laboratory import faults, refusal


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("{}", {"name": "input.missing"}),
        ('{"name": "  "}', {"name": "input.missing"}),
        ('{"name": 5}', {"name": "input.invalid"}),
        ('{"name": "a\\u0000b"}', {"name": "input.bad_character"}),
        ('{"name": "a\\ud800"}', {"name": "input.bad_character"}),
        ('{"name": "A", "nmae": 1}', {"nmae": "input.extra_forbidden"}),
        ('{"name": "A", "ratings": {"a": NaN}}', {"ratings": "input.finite_number"}),
        ('{"name": "A", "ratings": {"a": ' + "[" * 50 + "]" * 50 + "}}", {"ratings": "input.too_deep"}),
        ('{"name": "' + "n" * 201 + '"}', {"name": "input.string_too_long"}),
        ("{", {None: "error.unreadable"}),
    ],
)
def test_bad_input_names_its_field_and_cause(lab, body, expected):
    reply = lab.manager.post("/pump-models", content=body, headers={"Content-Type": "application/json"})
    assert faults(reply) == expected
    assert reply.headers["content-type"] == "application/problem+json"
    assert lab.manager.read("/pump-models")["items"] == []


def test_refusals_speak_the_callers_language(lab):
    reply = lab.manager.post("/customers", json={}, headers={"Accept-Language": "ru-RU,ru;q=0.9,en;q=0.5"})
    assert reply.json()["errors"][0]["message"] == "Заполните это поле."


def test_oversized_and_absurd_requests_are_refused(lab):
    assert refusal(lab.manager.post("/customers", json={"name": "x" * 2**21})) == (413, "error.too_large")
    deep = lab.manager.post("/customers", content="[" * 100_000, headers={"Content-Type": "application/json"})
    assert deep.status_code in (400, 422)
    assert lab.manager.get(f"/customers/{10**30}").status_code == 404
    assert faults(lab.manager.get("/customers", params={"q": "a\0"})) == {"q": "input.bad_character"}
    assert faults(lab.manager.get("/customers", params={"cursor": "é"})) == {"cursor": "input.bad_cursor"}


def test_a_failed_form_saves_none_of_its_parts(lab):
    form = {"serial": "1", "model_id": 99, "customer_id": 1, "received_on": "2026-01-01"}
    assert faults(lab.manager.post("/pumps", json=form)) == {"model_id": "input.unknown_item"}
    assert lab.manager.read("/orders")["items"] == []


def test_a_name_in_use_is_refused_at_its_field(lab):
    lab.manager.ok("POST", "/customers", {"name": "Twice"})
    assert faults(lab.manager.post("/customers", json={"name": "Twice"})) == {"name": "input.taken"}


def test_a_forgotten_tab_does_not_overwrite_newer_notes(lab):
    made = lab.manager.ok("POST", "/customers", {"name": "A"})
    path, form = f"/customers/{made['id']}", {"name": "A", "version": made["version"]}
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda n: lab.manager.put(path, json=form | {"notes": str(n)}), range(6)))
    assert sorted(map(refusal, replies), key=str) == [(200, None)] + [(409, "error.outdated")] * 5
    assert lab.manager.read(path)["notes"] == next(reply.json()["notes"] for reply in replies if reply.is_success)


@pytest.mark.parametrize("sort", ["customer", "-customer", "due_on", "-due_on", "number"])
def test_paging_neither_repeats_nor_skips_rows_that_sort_alike(lab, sort):
    forms = [{"customer_id": 1 + n % 2, "due_on": "2026-05-01" if n % 3 else None} for n in range(8)]
    made = [lab.manager.ok("POST", "/orders", form)["id"] for form in forms]
    seen, more = [], {}
    while more is not None:
        page = lab.manager.read("/orders", sort=sort, limit=3, **more)
        seen += [order["id"] for order in page["items"]]
        more = {"cursor": page["next"]} if page["next"] else None
    assert sorted(seen) == made


def test_search_ignores_case_in_any_script_and_takes_wildcards_literally(lab):
    for name in ("Насосный Завод", "100% Pumps"):
        lab.manager.ok("POST", "/customers", {"name": name})

    def found(words):
        return [one["name"] for one in lab.manager.read("/customers", q=words)["items"]]

    assert found("завод НАСОС") == ["Насосный Завод"]
    assert found("%") == ["100% Pumps"]


def test_health_needs_a_worker(lab):
    reply = lab.anonymous().get("http://testserver/healthz")
    assert (reply.status_code, reply.json()) == (503, {"database": True, "broker": True, "workers": False})
