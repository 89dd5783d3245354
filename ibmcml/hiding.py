"""A user's own compare.py or experiments/ is found before our package of that name, and hides it."""

import sys
import warnings
from importlib.util import find_spec
from pathlib import Path


def check_not_hidden(*packages: str, only_warn: bool = False) -> None:
    """Raise `ImportError`, or only warn, if importing one of these packages would find someone else's."""
    installed_in = Path(__file__).resolve().parents[1]
    for package in packages:
        imported = package in sys.modules
        spec = getattr(sys.modules[package], "__spec__", None) if imported else find_spec(package)
        if spec is None or spec.origin is None:
            continue
        found = Path(spec.origin).resolve()
        if found.parent != installed_in / package:
            theirs = found.parent if found.stem == "__init__" else found
            words = f"your {theirs} hides ibmcml's own package {package!r}; rename it, to my_{theirs.name} for example"
            if not only_warn:
                raise ImportError(words, name=package, path=str(found))
            warnings.warn(f"{words}. Until then, reproduce cannot be used", RuntimeWarning, stacklevel=2)
