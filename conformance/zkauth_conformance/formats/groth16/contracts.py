"""The verifying key among the constants of the Solidity verifier that snarkjs exports."""

import re

from zkauth_conformance.formats.groth16.key_bytes import check_input_count
from zkauth_conformance.formats.groth16.points import WrittenPoint
from zkauth_conformance.formats.groth16.written import WrittenKey
from zkauth_conformance.reading.text import parse_number

_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_CONSTANT = re.compile(r"\bconstant\s+((?:alpha|beta|gamma|delta|IC[0-9]+)[xy][12]?)\s*=\s*(\w+)\s*;")


def is_contract(text: str) -> bool:
    return re.search(r"\bconstant\s+deltax1\b", text) is not None


def key_from_contract(source: str) -> WrittenKey:
    """Only the constants are read: what the contract's code does with them is not looked at."""
    constants: dict[str, int] = {}
    for name, digits in _CONSTANT.findall(_COMMENT.sub(" ", source)):
        value = parse_number(digits)
        if constants.setdefault(name, value) != value:
            raise ValueError(f"could be read in two ways: it has two constants {name} that differ")

    def point(name: str, *suffixes: str) -> WrittenPoint:
        for suffix in suffixes:
            if name + suffix not in constants:
                raise ValueError(f"the contract has no constant {name}{suffix}")
        return WrittenPoint(tuple(constants[name + suffix] for suffix in suffixes))

    ic_count = sum(name.startswith("IC") and name.endswith("x") for name in constants)
    check_input_count(ic_count - 1)
    alpha = point("alpha", "x", "y")
    beta, gamma, delta = (point(name, "x2", "x1", "y2", "y1") for name in ("beta", "gamma", "delta"))
    ic = tuple(point(f"IC{i}", "x", "y") for i in range(max(ic_count, 1)))
    return WrittenKey(alpha, beta, gamma, delta, ic)
