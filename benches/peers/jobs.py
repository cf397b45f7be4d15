"""What is timed, and what is compared with what."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Job:
    name: str
    label: str
    # The file's path follows these words; N stands for the number of threads.
    command: str
    includes: str
    writes: bool = False

    @property
    def program(self) -> str:
        return self.command.split()[0]

    @property
    def ours(self) -> bool:
        return self.program in ("p21", "decode")


@dataclass(frozen=True)
class Comparison:
    """One of our jobs against the fastest of `bases` that reads the file."""

    name: str
    job: str
    bases: tuple[str, ...]


JOBS = {
    job.name: job
    for job in [
        Job("check", "p21 check", "p21 check --threads N", "all syntax, ids and references"),
        Job("check-1", "p21 check, one thread", "p21 check --threads 1", "the same"),
        Job("openbim", "openbim-step parse", "openbim parse N", "checked tree; numbers stay text"),
        Job("index", "ifc-lite-core index", "ifc-lite index 1", "unchecked spans; one thread"),
        Job("memchr", "memchr", "memchr count 1", "counts semicolons; one thread"),
        Job(
            "decode",
            "part21 read and decode",
            "decode --map --threads N",
            "every value, none kept; a mapped file, as the peers get",
        ),
        Job("ifc-lite", "ifc-lite-core decode", "ifc-lite decode N", "every value, none kept"),
        Job("ifc-lite-1", "ifc-lite-core decode, one thread", "ifc-lite decode 1", "the same"),
        Job("step-io", "step-io parse", "step-io parse 1", "every value, kept; one thread"),
        Job("fmt", "p21 fmt", "p21 fmt --threads N", "check, then canonical form", writes=True),
        Job(
            "openbim-write",
            "openbim-step parse and write",
            "openbim write N",
            "the writer has one thread",
            writes=True,
        ),
    ]
}

DECODERS = ("ifc-lite", "ifc-lite-1", "step-io")

COMPARISONS = [
    Comparison("check/openbim", "check", ("openbim",)),
    Comparison("check/index", "check", ("index",)),
    Comparison("fmt/openbim", "fmt", ("openbim-write",)),
    Comparison("decode/fastest", "decode", DECODERS),
    Comparison("check/memchr", "check", ("memchr",)),
]
