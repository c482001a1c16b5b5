"""What a token may be used for. A route that no scope names refuses every token.

Nothing here may approve, sign or withdraw, nor manage users, tokens or keys: those are the acts of a person.
"""

from collections.abc import Mapping
from enum import StrEnum

from pumplab.platform.work import Actor, Role


class Scope(StrEnum):
    CUSTOMERS_READ = "customers:read"
    CUSTOMERS_WRITE = "customers:write"
    ORDERS_READ = "orders:read"
    ORDERS_WRITE = "orders:write"
    RESULTS_READ = "results:read"
    REPORTS_READ = "reports:read"
    EQUIPMENT_READ = "equipment:read"


ROUTES: Mapping[Scope, tuple[str, ...]] = {
    Scope.CUSTOMERS_READ: ("list_customers", "get_customer"),
    Scope.CUSTOMERS_WRITE: ("create_customer", "update_customer"),
    Scope.ORDERS_READ: (
        "list_orders",
        "get_order",
        "get_order_terms",
        "list_order_pumps",
        "list_order_files",
        "download_order_file",
        "list_pumps",
        "get_pump",
        "list_pump_models",
        "get_pump_model",
        "list_programmes",
        "get_programme",
        "list_bookings",
        "get_booking",
    ),
    Scope.ORDERS_WRITE: (
        "create_order",
        "update_order",
        "set_order_terms",
        "preview_serials",
        "add_order_pumps",
        "receive_pumps",
        "attach_order_file",
        "create_pump",
        "apply_programme",
    ),
    Scope.RESULTS_READ: (
        "get_catalogue",
        "list_tests",
        "get_test",
        "get_pump_plan",
        "get_sheet",
        "download_record",
        "list_lots",
        "get_lot",
    ),
    Scope.REPORTS_READ: ("list_reports", "get_report", "download_report", "download_conformity"),
    Scope.EQUIPMENT_READ: ("list_benches", "get_bench", "get_latest", "list_instruments", "get_instrument"),
}
"""By the names of the routes, which are also their operation ids."""

SCOPE_OF = {route: scope for scope, routes in ROUTES.items() for route in routes}


def scopes_for(actor: Actor) -> list[Scope]:
    """Those under which the actor's roles could do anything."""
    if actor.has(Role.CUSTOMER):
        return [Scope.ORDERS_READ, Scope.RESULTS_READ, Scope.REPORTS_READ]
    return [scope for scope in Scope if scope.endswith(":read") or actor.has(Role.MANAGER)]
