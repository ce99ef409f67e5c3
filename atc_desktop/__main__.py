"""`python -m atc_desktop` is the same as `atc-desktop`."""

import sys

from atc_desktop.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
