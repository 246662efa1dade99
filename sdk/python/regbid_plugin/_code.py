"""Lists the plugin's code, so that an edit never meets an old result."""

from __future__ import annotations

import sys
import sysconfig
from pathlib import Path
from typing import Iterator

_TRANSPORT = ("grpc", "google")


def code_files() -> list[Path]:
    """Return the loaded modules, and those beside the script."""
    files = set(_loaded())
    script = getattr(sys.modules["__main__"], "__file__", None)
    if script:
        # These may be imported later, inside a method.
        files.update(_modules_in(Path(script).resolve().parent))
    return sorted(file for file in files if file.is_file())


def _loaded() -> Iterator[Path]:
    standard = Path(sysconfig.get_path("stdlib"))
    for name, module in list(sys.modules.items()):
        package = name.partition(".")[0]
        # A lazy module would import, or fail, on a missing attribute.
        file = getattr(module, "__dict__", {}).get("__file__")
        if not isinstance(file, str) or package in _TRANSPORT:
            continue
        path = Path(file).absolute()
        if package not in sys.stdlib_module_names or (
                not path.is_relative_to(standard)):
            # A module in a zip file has a path that runs through it.
            yield next(p for p in (path, *path.parents) if p.exists())


def _modules_in(folder: Path, depth: int = 8) -> Iterator[Path]:
    yield from folder.glob("*.py")
    for marker in folder.glob("*/__init__.py") if depth else ():
        yield from _modules_in(marker.parent, depth - 1)
