"""Finding Chromium. Set CHROMIUM to a browser that is not on the path."""

import os
import shutil

NAMES = ("chromium", "chromium-browser", "google-chrome")
BROWSER = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
