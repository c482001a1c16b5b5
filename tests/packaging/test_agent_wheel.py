"""Builds the agent's own wheel, and runs it where only the dependencies that it declares can be imported."""

import subprocess
import sys
import venv
import zipfile
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from tests.agent.support import T0, TOKEN, ProtocolServer

ROOT = Path(__file__).parents[2]


def link_dependencies(distribution, site):
    """Lends this environment's copies, so that no download is needed."""
    for requirement in map(Requirement, distribution.requires or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            found = metadata.distribution(requirement.name)
            assert requirement.specifier.contains(found.version), requirement
            for name in {file.parts[0] for file in found.files} - {"..", "__pycache__"}:
                if not (site / name).exists():
                    (site / name).symlink_to(found.locate_file(name))
            link_dependencies(found, site)


def test_the_agent_runs_from_its_own_small_wheel(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={tmp_path}"]
    subprocess.run(build, cwd=ROOT / "deploy/agent", check=True, capture_output=True)
    (wheel,) = tmp_path.glob("pumplab_agent-*.whl")
    assert wheel.stat().st_size < 200_000
    venv.create(tmp_path / "venv", symlinks=True)
    (site,) = tmp_path.glob("venv/lib/*/site-packages")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert {path.name for path in (site / "pumplab").iterdir()} == {"__init__.py", "py.typed", "agent"}
    (installed,) = metadata.distributions(path=[str(site)])
    link_dependencies(installed, site)
    assert not {"numpy", "fastapi", "sqlalchemy"} & {path.name for path in site.iterdir()}

    (script,) = installed.entry_points.select(group="console_scripts", name="pumplab")
    every_driver = "[__import__(f'{d.__name__}.' + each.split(':')[0]) for each in d.BUILT_IN.values()]"
    code = f"import pumplab.agent.drivers as d, {script.module} as m; {every_driver}; m.{script.attr}()"
    (tmp_path / "log.csv").write_text("t,p\n2026-03-01 16:00:00,1.5\n")
    with ProtocolServer() as server:
        (tmp_path / "bench.toml").write_text(f"""
            server = {{ url = "{server.url}", token = "{TOKEN}" }}
            [[source]]
            name = "log"
            driver = "replay"
            path = "log.csv"
            time_column = "t"
            timezone = "Asia/Shanghai"
            channel = [{{ name = "p", unit = "bar" }}]
        """)
        command = [tmp_path / "venv/bin/python", "-I", "-c", code, "agent", "run", tmp_path / "bench.toml"]
        ran = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (ran.returncode, server.samples("p")) == (0, [(T0, 1.5)]), ran.stderr
