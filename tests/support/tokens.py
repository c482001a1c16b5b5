"""Clients that bear a personal token."""

from pumplab.accounts.tokens.scopes import Scope
from tests.support.laboratory import Client


def token_of(lab, owner, *scopes, name="ERP"):
    """With every scope unless some are named. Its `token` is the reply that made it."""
    client = Client(lab.app)
    form = {"name": name, "scopes": scopes or list(Scope), "password": lab.password}
    client.token = owner.ok("POST", "/api-tokens", form)
    client.headers["Authorization"] = f"Bearer {client.token['secret']}"
    return client
