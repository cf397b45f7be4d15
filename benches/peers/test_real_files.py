"""real_files.py and chart.py, run on fake programs that print the times written in each file."""

import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent

MEASURE = """shift 2
"$@" >/dev/null
echo "{\\"seconds\\": 99, \\"peak_bytes\\": 1500000, \\"status\\": $?}"
"""
# A file has a line `PROGRAM JOB: TIME...` for each job that reads it. The times are used in turn.
READER = """for file; do :; done
job="${0##*/} $1"
[ $# = 1 ] && job=decode
echo "$job" >>"$file.log"
times=$(sed -n "s/^$job: //p" "$file")
[ -n "$times" ] || { echo "error: refused" >&2; exit 1; }
[ "$times" = crash ] && exit 101
set -- $times
shift $(( ($(grep -cx -- "$job" "$file.log") - 1) % $# ))
printf 'a report\\n%s s\\n' "$1" >&2
"""


class RealFiles(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in ("measure", "decode", "ifc-lite", "openbim"):
            program = self.folder / name
            program.write_text("#!/bin/sh\n" + (MEASURE if name == "measure" else READER))
            program.chmod(0o755)

    def add(self, name: str, *lines: str, size: int = 1_000_000) -> None:
        (self.folder / name).write_text("\n".join(["ISO-10303-21;", *lines, ""]).ljust(size))

    def bench(self, *options: str, status: int = 0) -> list[list[str]]:
        """The cells of each line that is printed."""
        folder = str(self.folder)
        command = [sys.executable, str(HERE / "real_files.py"), folder, "--pairs=3", *options]
        command += ["--decode", f"{folder}/decode", "--peers", folder]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return [re.split(r"  +", line) for line in done.stdout.splitlines()]

    def test_means_worst_files_and_chart(self) -> None:
        fast = ["decode --open-only: 0.001", "ifc-lite index: 0.008"]
        decoded = ["decode: 0.002", "ifc-lite decode: 0.010"]
        self.add("a.ifc", "FILE_SCHEMA(('IFC4'));", *fast, *decoded)
        self.add("b.stp", "decode --open-only: 0.001", "ifc-lite index: 0.002", *decoded)
        self.add("no-peer.stp", "decode --open-only: 0.008")
        self.add("refused.stp", "ifc-lite index: 0.001")
        self.add("small.stp", *fast, size=99_999)
        (self.folder / "stored.zip").write_bytes(b"PK\0" + (self.folder / "a.ifc").read_bytes())
        stored, picture = self.folder / "out.json", self.folder / "out.svg"
        rows = self.bench("--each", f"--json={stored}")

        self.assertIn(["open", "ifc-lite-core index", "2", "4.00", "2.00", "b.stp"], rows)
        self.assertIn(["open", "openbim-step parse", "0", "-", "-"], rows)
        against = "ifc-lite-core decode, one thread (IFC)"
        self.assertIn(["open and decode", against, "1", "5.00", "5.00", "a.ifc"], rows)
        self.assertIn(["open", "3", "500", "1.50", "1", "125", "no-peer.stp"], rows)
        self.assertIn(["b.stp", "1,000", "1,000", "-", "1.50", "-", "2.00", "-"], rows)
        self.assertIn(["open refuses refused.stp: error: refused"], rows)
        names = [file["name"] for file in json.loads(stored.read_text())["files"]]
        self.assertEqual(names, ["a.ifc", "b.stp", "no-peer.stp", "refused.stp"])

        subprocess.run([sys.executable, HERE / "chart.py", stored, picture], check=True)
        words = [element.text for element in ElementTree.parse(picture).iter()]
        for expected in ("3 real files", "1,000 (4.00×)", "250"):
            self.assertIn(expected, words)

    def test_a_ratio_is_the_median_of_alternating_pairs_after_a_warm_up(self) -> None:
        self.add("a.stp", "decode --open-only: 9.0 0.1 0.2 0.4", "ifc-lite index: 0.1 0.3 2.0 0.8")
        self.assertIn(["open", "ifc-lite-core index", "1", "3.00", "3.00", "a.stp"], self.bench())
        order = [line[0] for line in (self.folder / "a.stp.log").read_text().splitlines()]
        self.assertEqual("".join(order[:8]), "diiddiid")

    def test_a_crash_of_ours_fails_the_run(self) -> None:
        self.add("a.stp", "decode --open-only: 0.1", "decode --write: crash")
        self.assertIn(["write FAILS on a.stp: exit 101"], self.bench(status=1))

    def test_a_folder_without_exchange_files_is_a_wrong_call(self) -> None:
        self.assertEqual(self.bench(status=2), [])
