import sys

from drmax.suite import main

sys.exit(main())
