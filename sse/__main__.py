import sys

from sse.cli import main

sys.exit(main())
