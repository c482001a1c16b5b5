"""`Idempotency-Key`."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

from pumplab.accounts import replies
from pumplab.platform.errors import ConflictError
from pumplab.platform.work import Actor, transaction
from pumplab.server import idempotency
from tests.support.laboratory import faults, refusal

REUSED = {"Idempotency-Key": "api.key_reused"}


def post(client, path, key="one", **request):
    return client.post(path, headers={"Idempotency-Key": key, **request.pop("headers", {})}, **request)


def count(lab, table):
    return lab.sql(f"SELECT count(*) FROM {table}")[0][0]


def test_a_repeat_gets_the_same_reply_and_another_request_is_refused(lab):
    form = {"customer_id": 1, "reference": "Заказ 1"}
    manager = lab.manager
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: post(manager, "/orders", json=form), range(4)))
    assert {(one.status_code, one.content) for one in answers} == {(201, answers[0].content)}
    assert sorted(one.headers.get("Idempotent-Replayed", "") for one in answers) == ["", "true", "true", "true"]
    respelt = json.dumps(dict(reversed(form.items())), indent=2)
    again = post(manager, "/orders", content=respelt, headers={"Content-Type": "application/json"})
    assert again.content == answers[0].content
    assert faults(post(manager, "/orders", json=form | {"customer_id": 2})) == REUSED
    assert faults(post(manager, "/customers", json=form)) == REUSED
    assert faults(post(manager, "/orders", "k" * 256, json=form)) == {"Idempotency-Key": "api.bad_key"}
    assert post(lab.anonymous(), "/orders", json=form).status_code == 401
    assert count(lab, "orders") == 1

    files = f"/orders/{again.json()['id']}/files"
    first, second, third = (post(manager, files, "file", files={"file": ("a.txt", text)}) for text in ("A", "A", "B"))
    assert (first.status_code, first.json()) == (second.status_code, second.json())
    assert faults(third) == REUSED
    assert manager.get(f"{files}/{first.json()['id']}").content == b"A"

    assert post(lab.add_user("colleague", "manager"), "/orders", json=form).json()["id"] != again.json()["id"]
    lab.sql("UPDATE stored_replies SET expires_at = now()")
    renewed = [post(manager, "/orders", json={"customer_id": 2}).json() for _ in range(2)]
    assert renewed[0] == renewed[1]
    with transaction() as work:
        replies.forget_old_replies(work)
    assert (count(lab, "orders"), count(lab, "stored_replies")) == (3, 1)


def test_the_change_and_its_reply_are_stored_together_or_not_at_all(lab, monkeypatch):
    def keep_and_fail(*reply):
        replies.keep_reply(*reply)
        raise ConflictError("error.outdated")

    with monkeypatch.context() as patch:
        patch.setattr(idempotency, "keep_reply", keep_and_fail)
        assert post(lab.manager, "/orders", json={"customer_id": 1}).status_code == 409
    assert faults(post(lab.manager, "/orders", json={"customer_id": 99})) == {"customer_id": "input.unknown_item"}

    monkeypatch.setattr(replies, "LONGEST_WAIT", "20ms")
    with transaction(Actor(lab.manager.user["id"], "the first request")) as work:
        replies.earlier_reply(work, "one", "")
        assert refusal(post(lab.manager, "/orders", json={"customer_id": 1})) == (409, "api.key_busy")

    token = {"name": "ERP", "scopes": ["orders:read"], "password": lab.password}
    for path, form in (("/api-tokens", token), ("/calendar/feeds", {}), ("/benches/1/agent-tokens", {"name": "A"})):
        assert faults(post(lab.manager, path, json=form)) == {"Idempotency-Key": "api.key_not_taken"}
    assert [count(lab, table) for table in ("orders", "stored_replies", "api_tokens")] == [0, 0, 0]
    assert post(lab.manager, "/orders", json={"customer_id": 1}).status_code == 201


def test_no_route_that_takes_a_key_takes_a_password_or_gives_a_secret(app):
    document = app.openapi()
    operations = {one["operationId"]: one for path in document["paths"].values() for one in path.values()}

    def fields(part, seen):
        for name in set(re.findall(r'schemas/([^"]+)', json.dumps(part))) - seen:
            seen.add(name)
            yield from document["components"]["schemas"][name].get("properties", ())
            yield from fields(document["components"]["schemas"][name], seen)

    def secrets(name):
        return {one for one in fields(operations[name], set()) if re.search("password|secret|token|^path$", one)}

    assert secrets("create_api_token") == {"password", "secret"}
    for name in idempotency.REPEATABLE:
        assert secrets(name) == set(), name
        assert "Idempotency-Key" in [one["name"] for one in operations[name]["parameters"]]
