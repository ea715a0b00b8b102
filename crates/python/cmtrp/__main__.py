"""The `cmtrp` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command catches Ctrl-C itself, where it has something to save.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["cmtrp", *sys.argv[1:]], _native.__file__, [sys.executable, "-m", "cmtrp"])


if __name__ == "__main__":
    sys.exit(main())
