import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import part21

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test runs in an empty folder, beside the fixtures."""
    (tmp_path / "fixtures").symlink_to(ROOT / "fixtures")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cabin():
    return part21.open("fixtures/models/cabin.ifc")


@pytest.fixture(scope="session")
def program():
    """The `p21` that was installed with the package."""
    return shutil.which("p21", path=os.path.dirname(sys.executable))


@pytest.fixture
def p21(program):
    def run(*arguments, **options):
        return subprocess.run([program, *arguments], capture_output=True, timeout=120, **options)

    return run


@pytest.fixture(scope="session")
def large():
    """A file that is large enough for the library to start its threads."""
    lines = (
        f"#{n}=POINT('{'x' * 200}',({n}.5,0.,1.),#{max(1, n - 1)});\n" for n in range(1, 30001)
    )
    return "".join(lines).encode()
