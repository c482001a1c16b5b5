"""The pinned dependencies agree with pyproject.toml and name no registry."""

import re
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
GROUPS = PROJECT["dependency-groups"]


@pytest.mark.parametrize(
    ("file", "wanted"), [("run.txt", PROJECT["project"]["dependencies"] + GROUPS["build"]), ("dev.txt", GROUPS["dev"])]
)
def test_every_dependency_is_pinned_with_a_hash(file, wanted):
    pins = re.findall(r"^([\w.-]+)==(\S+).*\\\n +--hash=", (ROOT / "requirements" / file).read_text(), re.MULTILINE)
    for requirement in map(Requirement, wanted):
        versions = [version for name, version in pins if name == canonicalize_name(requirement.name)]
        assert versions, f"{requirement} has no pin: run `make lock`"
        assert all(version in requirement.specifier for version in versions), f"{requirement}: run `make lock`"


def test_make_installs_what_a_build_needs():
    assert set(PROJECT["build-system"]["requires"]) <= set(GROUPS["build"])


def test_no_lock_file_has_a_download_address():
    assert not any("://" in path.read_text() for path in (ROOT / "requirements").iterdir())
    assert '"resolved"' not in (ROOT / "frontend" / "package-lock.json").read_text(encoding="utf-8")
