"""Orders, programmes and quick tests, through the API."""

from tests.support.laboratory import Run


def programme(lab, template, *required, name=None, **more):
    """An approved programme: the template's, or else of the `required` procedures alone."""
    start = next(one for one in lab.manager.read("/programme-templates") if one["template"] == template)
    form = {key: start[key] for key in ("template", "aim", "method", "basis")} | {"name": name or start["name"]}
    if required:
        form["items"] = [{"procedure": one, "need": "required"} for one in required]
    draft = lab.manager.ok("POST", "/programmes", form | more)
    return lab.manager.ok("POST", f"/programmes/{draft['id']}/steps", {"version": draft["version"], "verb": "approve"})


class Order:
    def __init__(self, lab, model=None, **form):
        lab.bench  # noqa: B018
        self.lab, self.model = lab, model or lab.model
        self.id = lab.manager.ok("POST", "/orders", {"customer_id": lab.customer.user["customer_id"]} | form)["id"]
        self.path = f"/orders/{self.id}"

    def terms(self, client=None, **form):
        version = self.lab.manager.read(self.path)["version"]
        return (client or self.lab.manager).put(f"{self.path}/terms", json={"version": version} | form)

    def add(self, first, last="", **more):
        form = {"first": first, "last": last, "model_id": self.model["id"], "received_on": "2026-01-05"}
        return self.lab.manager.ok("POST", f"{self.path}/pumps", form | more)


def plan(lab, pump):
    return lab.manager.read(f"/pumps/{pump['id']}/plan")


def runs(lab, pump):
    """The latest attempt at each item."""
    items = [item for one in plan(lab, pump)["plans"] for item in one["items"]]
    return [Run(lab, item["attempts"][-1]["test"]["id"]) for item in items]


def inspected(run, *, sound=True, **more):
    """Enters the one row of a GOST 17335 inspection."""
    run.units = {}
    return run.measure(rows=[{"item": "design", "satisfactory": sound}], **more)


def plain_model(lab, **ratings):
    return lab.manager.ok("POST", "/pump-models", {"name": "Plain", "ratings": ratings})
