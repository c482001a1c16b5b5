"""Each register that can be imported."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pumplab.files.targets import Target
from pumplab.platform.work import Role
from pumplab.registers.batch import Batch
from pumplab.registers.kinds import certificates, customers, instruments, past_tests, pumps


@dataclass(frozen=True)
class Register:
    roles: tuple[Role, ...]
    """Those who may make one such item by hand."""
    columns: Sequence[Target]
    required: tuple[str, ...]
    run: Callable[[Batch], None]


_MANAGER, _BOTH = (Role.MANAGER,), (Role.MANAGER, Role.ENGINEER)

REGISTERS = {
    "customers": Register(_MANAGER, customers.COLUMNS, ("customer",), customers.run),
    "pump_models": Register(_MANAGER, pumps.MODEL_COLUMNS, ("model",), pumps.run_models),
    "pumps": Register(_MANAGER, pumps.PUMP_COLUMNS, ("serial", "model", "customer"), pumps.run_pumps),
    "instruments": Register(_BOTH, instruments.COLUMNS, ("tag", "instrument_name", "dimension"), instruments.run),
    "certificates": Register(_BOTH, certificates.COLUMNS, certificates.REQUIRED, certificates.run),
    "past_tests": Register(_BOTH, past_tests.COLUMNS, ("serial", "tested_on"), past_tests.run),
}


def columns_of(register: str, procedures: Sequence[str]) -> list[Target]:
    return past_tests.columns_for(procedures) if register == "past_tests" else list(REGISTERS[register].columns)
