"""Every target: those of `parsers`, and those of each module whose name ends in `_files`."""

from importlib import import_module
from pathlib import Path

TARGETS = {}
for _name in ["parsers", *sorted(path.stem for path in Path(__file__).parent.glob("*_files.py"))]:
    TARGETS |= import_module(f"fuzzing.{_name}").TARGETS
