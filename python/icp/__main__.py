"""The command `icp`."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would put Ctrl-C off until the command has loaded its model and set its own.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
