"""What a user should hear while work goes on. The command line prints it all; Python shows only warnings."""

import logging

notices = logging.getLogger("ibmcml")
