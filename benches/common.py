"""Where things are."""

import importlib.metadata
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WATTFRONT = Path(os.environ.get("WATTFRONT", ROOT / "target" / "release" / "wattfront"))
MATPOWER = Path(str(importlib.metadata.distribution("matpower").locate_file("matpower")))
CASES = MATPOWER / "data"
