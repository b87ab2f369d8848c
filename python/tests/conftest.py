import os
import sysconfig

import pytest


@pytest.fixture(autouse=True)
def command_on_the_path(monkeypatch):
    """The command `icp` is the one that was installed with the package."""
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
