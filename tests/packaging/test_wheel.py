"""Builds the real wheel, web pages included, and uses it away from the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    env = os.environ | {"npm_config_prefer_offline": "true"}
    build = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
    assert build.returncode == 0, build.stderr
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site" / "pumplab"


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if "__pycache__" not in path.parts}


def test_the_wheel_has_every_file_of_the_package_and_the_migrations(unpacked):
    sources = {path for path in files_in(ROOT / "backend" / "pumplab") if path.parts[0] != "static"}
    assert sources - files_in(unpacked) == set()
    assert files_in(unpacked / "migrations") == files_in(ROOT / "migrations")
    assert {".ttf", ".toml"} <= {path.suffix for path in sources}


def test_the_wheel_has_the_pages_and_all_they_load(unpacked):
    assets = re.findall(r'(?:src|href)="/([^"]+)"', (unpacked / "static" / "index.html").read_text(encoding="utf-8"))
    assert any(asset.endswith(".js") for asset in assets)
    assert [asset for asset in assets if not (unpacked / "static" / asset).is_file()] == []


def test_the_installed_package_finds_its_own_migrations(unpacked):
    code = (
        "from alembic.script import ScriptDirectory; from pumplab.platform.migrate import alembic_config;"
        "print(ScriptDirectory.from_config(alembic_config()).get_revision('head').path)"
    )
    found = subprocess.run([sys.executable, "-Bc", code], cwd=unpacked.parent, capture_output=True, text=True)
    assert found.stdout.startswith(str(unpacked / "migrations")), found.stderr
