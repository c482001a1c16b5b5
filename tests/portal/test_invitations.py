"""A customer's person gets an account by a link."""

from concurrent.futures import ThreadPoolExecutor

from pumplab.notices.letters import unseal
from tests.support.laboratory import faults, refusal

CHOSEN = "a password of my own"


def invite(lab, email="new@example.org", client=None, **more):
    path = f"/customers/{lab.customer.user['customer_id']}/invitations"
    return (client or lab.manager).post(path, json={"name": "New Person", "email": email} | more)


def token_of(reply):
    return reply.json()["link"].partition("/invitation#")[2]


def accept(lab, token, password=CHOSEN, client=None):
    return (client or lab.anonymous()).post("/auth/invitation/accept", json={"token": token, "password": password})


def test_a_link_makes_one_account_and_is_kept_nowhere(lab, monkeypatch):
    monkeypatch.setenv("PUMPLAB_SMTP_HOST", "127.0.0.1")
    made = invite(lab, "New@Example.org", language="ru")
    token = token_of(made)
    assert made.json()["mailed"]
    [(address, sealed)] = lab.sql("SELECT address, sealed FROM mails")
    assert address == "new@example.org"
    assert made.json()["link"] in unseal(sealed).text
    assert "Здравствуйте, New Person" in unseal(sealed).text
    for table in ("invitations", "audit_entries", "mails", "jobs"):
        assert token not in str(lab.sql(f"SELECT t::text FROM {table} t"))

    assert lab.anonymous().ok("POST", "/auth/invitation", {"token": token})["email"] == "new@example.org"
    assert list(faults(accept(lab, token, "short"))) == ["password"]
    clients = [lab.anonymous(), lab.anonymous()]
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(lambda client: accept(lab, token, client=client), clients))
    assert sorted(map(refusal, replies)) == [(201, None), (409, "portal.invitation.accepted")]
    user = clients[replies[1].is_success].read("/session")["user"]
    assert (user["roles"], user["customer_id"]) == (["customer"], lab.customer.user["customer_id"])
    assert lab.anonymous().post("/auth/login", json={"email": user["email"], "password": CHOSEN}).is_success
    assert refusal(lab.admin.post(f"/invitations/{made.json()['id']}/revoke")) == (409, "portal.invitation.too_late")
    assert lab.sql("SELECT DISTINCT actor_id FROM audit_entries WHERE action = 'invitation.accept'") == [(user["id"],)]


def test_a_dead_link_says_why_and_none_takes_over_an_account(lab):
    assert faults(invite(lab, "Manager@demo.example")) == {"email": "portal.invitation.has_account"}
    replaced, revoked = invite(lab), invite(lab, client=lab.admin)
    assert not revoked.json()["mailed"]
    assert refusal(accept(lab, token_of(replaced))) == (409, "portal.invitation.revoked")
    lab.manager.ok("POST", f"/invitations/{revoked.json()['id']}/revoke")
    assert refusal(accept(lab, token_of(revoked))) == (409, "portal.invitation.revoked")
    expired = invite(lab)
    lab.sql("UPDATE invitations SET expires_at = now() WHERE id = %s", expired.json()["id"])
    assert refusal(accept(lab, token_of(expired))) == (409, "portal.invitation.expired")
    assert refusal(accept(lab, token_of(expired)[:-1])) == (404, "portal.invitation.unknown")

    overtaken = invite(lab, "late@demo.example")
    lab.add_user("late", "engineer")
    before = lab.sql("SELECT * FROM users ORDER BY id")
    assert refusal(accept(lab, token_of(overtaken))) == (409, "portal.invitation.overtaken")
    assert lab.sql("SELECT * FROM users ORDER BY id") == before
    listed = lab.auditor.read(f"/customers/{lab.customer.user['customer_id']}/invitations")["items"]
    assert [one["status"] for one in listed] == ["open", "expired", "revoked", "revoked"]
