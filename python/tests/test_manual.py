"""The examples of the manual run, and the stubs and docstrings match the module."""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import part21

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")] if BLOCK.search(page.read_text())
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page):
    names, runner = {}, doctest.DocTestRunner()
    for language, text in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(text, names)
        else:
            example = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs


def test_the_readme_and_the_page_have_examples():
    assert {"README.md", "python.md"} <= {page.name for page in PAGES}


def test_the_example_of_the_package():
    shutil.copy("fixtures/models/cabin.ifc", "house.ifc")
    exec(part21.__doc__.split("\n\n", 1)[1], {"part21": part21})
    assert part21.open("renamed.ifc")[20].Name == "NORTH WALL"


def test_the_stubs_match():
    allowed = Path(__file__).with_name("stubtest-allowed.txt")
    command = [sys.executable, "-m", "mypy.stubtest", "part21._native", "--allowlist", allowed]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    stub = Path(part21.__file__).with_name("_native.pyi").read_text()
    fields = re.findall(r"^    (\w+):", stub.split("class Header:")[1].split("@")[0], re.MULTILINE)
    assert sorted(fields) == dir(part21.Model("X").header)


def test_everything_public_has_a_docstring():
    public = [getattr(module, name) for module in (part21, part21.state) for name in module.__all__]
    for native in part21.Model, part21.Instance, part21.Stream:
        public += [member for name, member in vars(native).items() if not name.startswith("_")]
    assert [it for it in public if not it.__doc__] == []
