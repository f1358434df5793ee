import sys

from walkway_pkg.cli import main

sys.exit(main())
