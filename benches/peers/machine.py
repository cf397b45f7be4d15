"""The hardware and versions that a result is stored with."""

import os
import platform
import re
import subprocess
from pathlib import Path

from report import Json

PEERS = ["openbim-step", "ifc-lite-core", "step-io", "memchr"]


def hardware() -> Json:
    cpuinfo = Path("/proc/cpuinfo")
    text = cpuinfo.read_text() if cpuinfo.exists() else ""
    model = re.search(r"^model name\s*: (.+)", text, re.MULTILINE)
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return {
        "cpu": model[1] if model else platform.processor() or platform.machine(),
        "cores": len(usable) if usable else os.cpu_count(),
        "vector": [flag for flag in ("avx2", "avx512bw", "asimd") if flag in text.split()],
        "memory_bytes": os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        "system": f"{platform.system()} {platform.machine()}",
    }


def stolen_seconds() -> float:
    """How long the host of a virtual machine has kept its cores from it, where Linux tells."""
    stat = Path("/proc/stat")
    return int(stat.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") if stat.exists() else 0.0


def versions(p21: Path | None) -> Json:
    lock = Path(__file__).with_name("Cargo.lock").read_text()
    locked = dict(re.findall(r'name = "(.+)"\nversion = "(.+)"', lock))
    return {
        "p21": version_of(p21) if p21 else None,
        "rustc": version_of("rustc"),
        **{peer: locked[peer] for peer in PEERS},
    }


def version_of(program: str | Path) -> str | None:
    done = subprocess.run([program, "--version"], capture_output=True, text=True, check=False)
    return done.stdout.strip() if done.returncode == 0 else None
