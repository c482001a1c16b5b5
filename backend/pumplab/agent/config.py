"""The agent's TOML file. docs/agent.md describes every key."""

import codecs
import os
import tomllib
from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, model_validator

from pumplab.agent import wire

TOKEN_VARIABLE = "PUMPLAB_AGENT_TOKEN"
_LARGEST_FILE = 1024 * 1024


class ConfigError(ValueError):
    """What is wrong with the configuration, in words for whoever wrote it."""


class Options(BaseModel):
    """A table of the file. An unknown key is an error, since a misspelt one would silently take its default."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _label(text: str) -> str:
    if not wire.is_label(text):
        raise ValueError(f"must be printable text of up to {wire.MAX_TEXT_BYTES} bytes")
    return text


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    return Path((info.context or {}).get("folder", "."), path.expanduser())


def _address(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or parts.username or parts.query:
        raise ValueError("must be an address such as https://pumplab.example")
    return url.rstrip("/")


Label = Annotated[str, AfterValidator(_label)]
Location = Annotated[Path, AfterValidator(_beside_the_file)]
T = TypeVar("T", bound=BaseModel)


class Channel(Options):
    """`[[source.channel]]`. Keys not named here belong to the driver."""

    model_config = ConfigDict(extra="allow")

    name: Label = Field(min_length=1)
    unit: Label
    scale: float = 1.0
    offset: float = 0.0
    loop: tuple[float, float] | None = None
    valid: tuple[float, float] | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.scale == 0:
            raise ValueError("a scale of 0 would hide every reading")
        if self.loop and self.loop[0] == self.loop[1]:
            raise ValueError("loop needs two different values: those at 4 mA and at 20 mA")
        if self.valid and self.valid[0] >= self.valid[1]:
            raise ValueError("valid is the lowest value and then the highest")
        return self


class Source(Options):
    """`[[source]]`: one instrument, bus or file, read by a thread of its own. Other keys belong to the driver."""

    model_config = ConfigDict(extra="allow")

    name: Label = Field(min_length=1)
    driver: str
    rate_hz: float = Field(default=1.0, ge=0.001, le=100)
    timeout_seconds: float = Field(default=1.0, ge=0.01, le=120)
    channels: tuple[Channel, ...] = Field(alias="channel", min_length=1)
    folder: Location = Field(default=Path(), validate_default=True)

    @property
    def patience_seconds(self) -> float:
        """How long a whole poll may take: one request may time out, and the others must still be made."""
        return 3 * self.timeout_seconds

    def options(self, model: type[T]) -> T:
        """The driver's own keys of this source."""
        return parse(model, self.model_extra or {}, f'source "{self.name}"', self.folder, Source)

    def channel_options(self, model: type[T]) -> dict[str, T]:
        """The driver's own keys of each channel, by the channel's name."""
        return {
            each.name: parse(model, each.model_extra or {}, f'channel "{each.name}"', self.folder, Channel)
            for each in self.channels
        }


class Server(Options):
    url: Annotated[str, AfterValidator(_address)]
    token: str | None = Field(default=None, repr=False)
    token_file: Location | None = None
    ca_file: Location | None = None
    timeout_seconds: float = Field(default=30.0, ge=0.1, le=600)
    heartbeat_seconds: float = Field(default=2.0, ge=0.05, le=10)

    def read_token(self) -> str:
        """Read at each use, so that a new token in `token_file` needs no restart."""
        try:
            found = _read_text(self.token_file) if self.token_file else self.token or os.environ.get(TOKEN_VARIABLE, "")
        except ConfigError as error:
            raise ConfigError(f"server: token_file: {error}") from None
        token = found.strip()
        if not token:
            raise ConfigError(f"server: no token. Give token or token_file, or set {TOKEN_VARIABLE}.")
        if not (token.isascii() and token.isprintable()) or " " in token:
            raise ConfigError("server: this is not a token. Copy it again from the bench's page.")
        return token


class BufferOptions(Options):
    path: Location
    limit_mb: float = Field(default=2000, ge=1, le=1e6)

    @property
    def limit_bytes(self) -> int:
        return int(self.limit_mb * 1e6)


class Config(Options):
    server: Server
    buffer: BufferOptions
    sources: tuple[Source, ...] = Field(alias="source", min_length=1)

    @property
    def units(self) -> dict[str, str]:
        return {channel.name: channel.unit for source in self.sources for channel in source.channels}

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        channels = [channel.name for source in self.sources for channel in source.channels]
        for kind, names in (("sources", [source.name for source in self.sources]), ("channels", channels)):
            if twice := [name for name, count in Counter(names).items() if count > 1]:
                raise ValueError(f'two {kind} are named "{twice[0]}"')
        if len(channels) > wire.MAX_CHANNELS:
            raise ValueError(f"an agent reads {wire.MAX_CHANNELS} channels at most")
        return self


def load(path: Path) -> Config:
    try:
        table = tomllib.loads(_read_text(path))
    except tomllib.TOMLDecodeError as error:
        hint = " Put a Windows path in single quotes." if "hex value" in str(error) or "'\\'" in str(error) else ""
        raise ConfigError(f"This is not TOML: {error}.{hint}") from None
    except RecursionError:
        raise ConfigError("The file is nested too deeply.") from None
    return from_table(table, path)


def from_table(table: Mapping[str, Any], path: Path) -> Config:
    """The configuration that `table` would be if it were the file at `path`."""
    if isinstance(buffer := table.get("buffer", {}), dict):
        table = {**table, "buffer": {"path": f"{path.stem}.buffer", **buffer}}
    return parse(Config, table, "", path.absolute().parent)


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
        if len(data) > _LARGEST_FILE:
            raise ConfigError(f"{path} is larger than 1 MB.")
        return data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except OSError as error:
        raise ConfigError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise ConfigError(f"{path} is not in UTF-8. Save it again with that encoding.") from None


def parse(model: type[T], table: Mapping[str, Any], where: str, folder: Path, shared: type[Options] = Options) -> T:
    try:
        return model.model_validate(table, context={"folder": folder})
    except ValidationError as error:
        keys = {
            field.alias or name
            for each in ((Config, Server, BufferOptions) if model is Config else (model, shared))
            for name, field in each.model_fields.items()
        }
        # A list whose only entry is wrong is also reported as empty, which would mislead.
        found = [each for each in error.errors() if each["type"] != "too_short" or not each["input"]] or error.errors()
        raise ConfigError("\n".join(_explain(each, table, where, sorted(keys)) for each in found)) from None


def _explain(problem: Mapping[str, Any], table: Any, where: str, keys: list[str]) -> str:
    path = [where] if where else []
    for step in problem["loc"]:
        try:
            table = table[step]
        except (LookupError, TypeError):
            table = None
        if isinstance(step, int):
            name = table.get("name") if isinstance(table, dict) else None
            path[-1] += f' "{name}"' if name else f" {step + 1}"
        else:
            path.append(step)
    if problem["type"] == "extra_forbidden":
        near = get_close_matches(path[-1], keys, 1)
        words = f"unknown key. Did you mean {near[0]}?" if near else f"unknown key. The keys are {', '.join(keys)}."
    elif problem["type"] == "missing":
        words = "missing"
    elif problem["type"] == "tuple_type" and path[-1] in ("source", "channel"):
        words = "needs double brackets: [[source]] and [[source.channel]]"
    else:
        words = problem["msg"].removeprefix("Value error, ").replace("Input should", "must")
    return ": ".join([*path, words])
