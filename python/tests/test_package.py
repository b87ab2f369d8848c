"""What keeps the package's types, versions and pages true."""

import doctest
import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import pytest

import icp

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_snippets_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert snippets
    names = {}
    for snippet in snippets:
        exec(snippet, names)


def test_the_docstring_runs():
    assert doctest.testmod(icp) == (0, 3)


def mypy(folder, module, *words):
    (folder / "mypy.ini").write_text("[mypy]\nstrict = True\nignore_missing_imports = True\n")
    command = [sys.executable, "-m", module, *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout


def test_the_stub_matches_the_native_module(tmp_path):
    words = ["icp._native", "--mypy-config-file=mypy.ini", "--allowlist=aliases"]
    # These names are only for annotations.
    aliases = "Bounds|Constant|Diagnostic|Place|Status|Limit|Outcome|__all__"
    (tmp_path / "aliases").write_text(f"icp._native.({aliases})")
    assert mypy(tmp_path, "mypy.stubtest", *words).startswith("Success")


def test_a_users_program_is_type_checked(tmp_path):
    program = """
import icp
optimum = icp.optimize(icp.Model("minimize 1;"), time_limit=5)
print(optimum.value.mid + 1)
optimum.best.load()
"""
    (error,) = re.findall(r":(\d+): error", mypy(tmp_path, "mypy", "-c", program))
    assert error == "5"


def locked(path):
    return set(re.findall(r'name = "(.*)"\nversion = "(.*)"', (ROOT / path).read_text()))


def test_the_wheel_is_built_from_what_the_workspace_tests():
    ours, theirs = locked("python/Cargo.lock"), locked("Cargo.lock")
    assert ("icp", importlib.metadata.version("icp-solver")) in theirs
    assert {name for name, _ in ours - theirs} & {name for name, _ in theirs} == set()
