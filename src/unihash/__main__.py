"""`python -m unihash`, the same as the `unihash` command."""

import sys

from unihash.cli import main

if __name__ == "__main__":
    sys.exit(main())
