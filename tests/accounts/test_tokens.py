"""Personal tokens."""

import re

from pumplab.accounts.tokens import service
from pumplab.accounts.tokens.scopes import ROUTES, SCOPE_OF, Scope
from pumplab.notices.tokens import remind_of_tokens
from pumplab.platform.work import transaction
from pumplab.server.app import policies
from tests.support.laboratory import faults, refusal
from tests.support.tokens import token_of

USER = ("email", "name", "roles", "customer_id", "active")


def routes(app):
    for route, policy in policies(app):
        for method in route.methods:
            yield route.original_route.name, method, route.path.removeprefix("/api/v1"), policy


def test_scopes_name_real_routes_and_these_are_all_that_a_token_can_change(app):
    named = [(name, method, path) for name, method, path, _ in routes(app) if name in SCOPE_OF]
    assert sorted(name for name, _, _ in named) == sorted(name for names in ROUTES.values() for name in names)
    assert all(method == "GET" for name, method, _ in named if SCOPE_OF[name].endswith(":read"))
    assert {path for _, method, path in named if method != "GET"} == {
        *("/customers", "/customers/{id}", "/pumps", "/plans", "/orders", "/orders/{id}"),
        *(f"/orders/{{id}}/{part}" for part in ("terms", "pumps", "receipts", "files")),
    }


def test_every_route_refuses_a_token_unless_it_has_the_scope_that_names_it(lab):
    erp = token_of(lab, lab.add_user("everything", "manager", "engineer", "auditor", "admin"))

    def attempt(method, path):
        return erp.request(method, re.sub(r"\{\w+\}", "999", path))

    for name, method, path, policy in routes(lab.app):
        if name in SCOPE_OF:
            assert attempt(method, path).status_code in (200, 404, 422), path
        elif policy.roles:
            assert refusal(attempt(method, path)) == (403, "api.people_only"), path
        elif policy.roles is not None:
            assert refusal(attempt(method, path)) == (401, "telemetry.bad_token"), path
    for scope in Scope:
        lab.sql("UPDATE api_tokens SET scopes = %s", [one.value for one in Scope if one != scope])
        for name, method, path, _ in routes(lab.app):
            if name in ROUTES[scope]:
                assert refusal(attempt(method, path)) == (403, "api.needs_scope"), path
    change = {"current_password": lab.password, "new_password": "another password"}
    assert erp.post("/auth/password", json=change).status_code == 401
    assert erp.read("/session")["user"] is None


def test_a_token_is_shown_once_and_its_acts_are_audited_as_its_own(lab, monkeypatch):
    form = {"name": "ERP", "scopes": ["orders:write"], "password": "not the password"}
    assert faults(lab.manager.post("/api-tokens", json=form)) == {"password": "account.wrong_password"}
    assert faults(lab.manager.post("/api-tokens", json=form | {"days": 367})).keys() == {"days"}
    assert faults(lab.auditor.post("/api-tokens", json=form)) == {"scopes": "api.scope_beyond_roles"}
    erp = token_of(lab, lab.manager)
    assert erp.token["last_used_at"] is None

    order = erp.ok("POST", "/orders", {"customer_id": 1})
    assert lab.sql("SELECT actor, actor_id FROM audit_entries WHERE entity = 'orders'") == [
        (f"{lab.manager.user['name']} (API: ERP)", lab.manager.user["id"])
    ]
    (listed,) = lab.manager.read("/api-tokens")["items"]
    assert listed["last_used_at"]
    assert erp.token["secret"] not in str([listed, lab.sql("TABLE api_tokens"), lab.sql("TABLE audit_entries")])

    terms = {"version": order["version"], "deviations": [{"clause": "GB/T 7784 4.4.1.3", "reason": "Agreed"}]}
    assert refusal(erp.put(f"/orders/{order['id']}/terms", json=terms)) == (403, "api.terms_need_a_person")
    agreed = lab.manager.ok("PUT", f"/orders/{order['id']}/terms", terms)
    erp.ok("PUT", f"/orders/{order['id']}/terms", terms | {"version": agreed["version"], "rule": "widened"})

    monkeypatch.setattr(service, "MOST_TOKENS", 1)
    again = lab.manager.post("/api-tokens", json=form | {"password": lab.password})
    assert refusal(again) == (409, "api.too_many_tokens")


def test_a_token_ends_by_time_by_revoking_and_with_its_owners_roles_or_account(lab):
    old, revoked, erp = (token_of(lab, lab.manager, name=name) for name in ("Old", "Revoked", "ERP"))
    lab.sql("UPDATE api_tokens SET expires_at = now() + '2 days' WHERE name = 'Old'")
    for _ in range(2):
        with transaction() as work:
            remind_of_tokens(work)
    assert lab.sql("SELECT user_id, link FROM notices") == [(lab.manager.user["id"], "/account")]
    lab.sql("UPDATE api_tokens SET expires_at = now() - interval '1 second' WHERE name = 'Old'")
    assert refusal(old.get("/orders")) == (401, "api.token_expired")

    revoke = f"/api-tokens/{revoked.token['id']}/revoke"
    assert lab.engineer.read("/api-tokens", user_id=lab.manager.user["id"])["items"] == []
    assert lab.engineer.post(revoke).status_code == 404
    assert lab.admin.ok("POST", revoke)["status"] == "revoked"
    assert refusal(revoked.get("/orders")) == (401, "api.token_revoked")
    assert [one["name"] for one in lab.admin.read("/api-tokens", active=True)["items"]] == ["ERP"]
    assert refusal(lab.manager.get("/orders", headers={"Authorization": "Bearer plp_0"})) == (401, "api.token_unknown")

    owner = f"/users/{lab.manager.user['id']}"
    assert lab.put(lab.admin, owner, USER, roles=["auditor"]).is_success
    assert refusal(erp.post("/customers", json={"name": "A"})) == (403, "account.needs_role")
    assert erp.get("/customers").is_success
    for active in (False, True):
        assert lab.put(lab.admin, owner, USER, active=active).is_success
        assert refusal(erp.get("/customers")) == (401, "api.token_revoked")


def test_a_customers_token_sees_what_the_customer_sees(lab):
    own, other = (lab.manager.ok("POST", "/orders", {"customer_id": one})["id"] for one in (1, 2))
    assert lab.customer.user["customer_id"] == 1
    mes = token_of(lab, lab.customer, "orders:read")
    assert [order["id"] for order in mes.read("/orders")["items"]] == [own]
    assert mes.get(f"/orders/{other}").status_code == 404
    assert refusal(mes.get("/programmes")) == (403, "account.needs_role")
    assert lab.customer.read("/api-tokens")["items"][0]["last_used_at"]
    revoke = f"/api-tokens/{mes.token['id']}/revoke"
    assert lab.customer2.read("/api-tokens")["items"] == []
    assert lab.customer2.post(revoke).status_code == 404
    assert lab.customer.ok("POST", revoke)["status"] == "revoked"
