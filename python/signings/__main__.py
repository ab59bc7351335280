"""The `signings` command, which is the native program run inside this process."""

import signal
import sys

from . import _native


def main() -> None:
    # Python changes these two as it starts, and the program expects to inherit them.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGXFSZ"):
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    _native.main(["signings", *sys.argv[1:]])


if __name__ == "__main__":
    main()
