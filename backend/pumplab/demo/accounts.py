"""The demonstration's people and customers."""

from dataclasses import dataclass

NORTH = "Example Northern Pump Works"
EAST = "示例泵业 Sample Pump Industries"
CUSTOMERS = {
    NORTH: "1 Example Street\nSampletown 100001",
    EAST: "示例市样本路 8 号\n8 Sample Road, Example City",
}


@dataclass(frozen=True)
class Account:
    login: str
    name: str
    role: str
    summary: str
    customer: str | None = None

    @property
    def email(self) -> str:
        return f"{self.login}@demo.example"


ACCOUNTS = (
    Account("manager", "Mira Demo", "manager", "takes orders, opens tests and signs reports"),
    Account("engineer", "Evan Demo", "engineer", "takes readings and submits tests"),
    Account("reviewer", "Rui Demo", "engineer", "a second engineer, who approves them"),
    Account("auditor", "Alla Demo", "auditor", "reads everything and changes nothing"),
    Account("admin", "Adam Demo", "admin", "manages users and settings"),
    Account("customer", "Clara Demo", "customer", "downloads their own reports", NORTH),
    Account("customer2", "Chen Demo", "customer", "another customer", EAST),
)
