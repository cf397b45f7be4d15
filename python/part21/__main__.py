"""The `p21` program, which `python -m part21` runs too."""

import os
import signal
import sys

from ._native import run_program


def main() -> None:
    # Undo what Python sets up, so that signals end the program as they end the Rust one.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    # As Rust does: a file must not be opened in the place of a standard stream that is closed.
    for stream in sys.stdin, sys.stdout, sys.stderr:
        if stream is None:
            os.open(os.devnull, os.O_RDWR)
    sys.exit(run_program(sys.orig_argv, len(sys.orig_argv) - len(sys.argv[1:])))


if __name__ == "__main__":
    main()
