"""`python -m quatcli`"""

import sys

from quatcli.frontend.cli import main

if __name__ == "__main__":
    sys.exit(main())
