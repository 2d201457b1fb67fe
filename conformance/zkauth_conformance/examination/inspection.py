"""What a file is, in the eyes of every proof system."""

from pathlib import Path

from zkauth_conformance.examination.claims import Description
from zkauth_conformance.examination.systems import all_systems
from zkauth_conformance.reading.documents import Document

_SETUP_FILES = ("bn254_g2.dat", "bn254_g1.dat")


def files_of(path: Path) -> list[Path]:
    """A folder stands for the files of the setup in it, as it does after `--srs`."""
    in_setup = [path / name for name in _SETUP_FILES if (path / name).is_file()]
    return in_setup or [path]


def describe(path: Path) -> list[Description]:
    """Every reading of the file. Raises `UsageError` if there is none."""
    document = Document(path)
    found = [each for system in all_systems().values() for each in system.describe(document)]
    if not found:
        raise document.error(f"no key, proof or setup that we know: {_outline(document)}")
    return found


def _outline(document: Document) -> str:
    if not document.is_text:
        return f"{len(document.data):,} raw bytes"
    if not document.text:
        return "the file is empty"
    if document.members:
        return f"a JSON object with the members {', '.join(list(document.members)[:12])}"
    if document.is_json and isinstance(document.json, list):
        return f"a JSON list of {len(document.json):,} items"
    return f"text of {len(document.text):,} characters"
