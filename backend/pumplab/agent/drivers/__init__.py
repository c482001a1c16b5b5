"""Finds a driver by name. A driver's libraries are imported only if the configuration uses it."""

from importlib.metadata import EntryPoint, entry_points

from pumplab.agent.config import ConfigError, Source
from pumplab.agent.drivers.base import LogDriver, PolledDriver

GROUP = "pumplab.agent.drivers"
BUILT_IN = {
    "csv": "csv_log:CsvDriver",
    "modbus-rtu": "modbus:ModbusRtuDriver",
    "modbus-tcp": "modbus:ModbusTcpDriver",
    "opcua": "opcua:OpcUaDriver",
    "replay": "replay:ReplayDriver",
    "scpi": "scpi:ScpiDriver",
    "simulator": "simulator:SimulatorDriver",
}


def create(source: Source) -> PolledDriver | LogDriver:
    known = {name: EntryPoint(name, f"{__name__}.{target}", GROUP) for name, target in BUILT_IN.items()}
    if source.driver not in known:
        known = {point.name: point for point in entry_points(group=GROUP)} | known
    where = f'source "{source.name}": driver'
    if source.driver not in known:
        raise ConfigError(f'{where}: there is no "{source.driver}". The drivers are {", ".join(sorted(known))}.')
    try:
        kind = known[source.driver].load()
    except Exception as error:
        raise ConfigError(f'{where}: "{source.driver}" cannot be loaded: {error}') from error
    if not (isinstance(kind, type) and issubclass(kind, PolledDriver | LogDriver)):
        raise ConfigError(f'{where}: "{source.driver}" is neither a PolledDriver nor a LogDriver.')
    return kind(source)
