"""``python -m sage_nnperm``."""

import sys

from ._research import command_line as _command_line

sys.exit(_command_line.main())
