"""The `glyphwalk` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would see Ctrl-C only when the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["glyphwalk", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
