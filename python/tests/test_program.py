"""The `p21` of the wheel behaves as the Rust program does."""

import os
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import part21

CABIN = "fixtures/models/cabin.ifc"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and a shell")


def test_one_version(p21):
    crate = tomllib.loads((Path(__file__).parents[2] / "Cargo.toml").read_text())
    assert part21.__version__ == crate["package"]["version"]
    assert p21("--version").stdout.decode().split() == ["p21", part21.__version__]


def test_exit_statuses(p21):
    assert p21("check", CABIN).returncode == 0
    assert p21("check", "-", input=b"#1=A(,);").returncode == 1
    assert p21("check", "missing.stp").returncode == 2
    wrong = p21("--wrong")
    assert wrong.returncode == 2 and b"Usage: p21" in wrong.stderr


def test_as_a_module():
    command = [sys.executable, "-X", "utf8", "-m", "part21", "show", CABIN, "6"]
    assert subprocess.check_output(command) == b"#6=IFCCARTESIANPOINT((0.,0.,0.));\n"


@posix
def test_a_name_that_is_not_utf8(p21):
    name = os.fsdecode(b"\xff.stp")
    part21.open(CABIN).save(name)
    assert p21("check", name).returncode == 0
    assert len(part21.open(name)) == 63


@posix
def test_closed_output(program, large):
    Path("large.stp").write_bytes(large)
    script = (
        'set -o pipefail; "$0" json large.stp 2>errors | head -c1; "$0" info large.stp >&- 2>&-'
    )
    assert subprocess.check_output(["bash", "-ec", script, program]) == b"{"
    assert b"error" not in Path("errors").read_bytes().lower()


@posix
def test_ctrl_c_ends_it_at_once(program, large):
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([program, "check", "-"], **pipes) as process:
        # This returns only once the program is reading.
        process.stdin.write(large)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
        assert process.stderr.read() == b""
