"""`ibmcml.plots` is `compare.plots`, so that it can be imported from under either name."""

import sys

from compare import plots
from compare.plots import *  # noqa: F403

sys.modules[__name__] = plots
