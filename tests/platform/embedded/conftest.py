import os

import pytest


@pytest.fixture(autouse=True)
def own_environment(monkeypatch, tmp_path):
    """No test here may reach the suite's shared servers or the user's own laboratory."""
    for name in [name for name in os.environ if name.startswith("PUMPLAB_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "user-data"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
