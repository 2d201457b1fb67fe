import sys
import tempfile
from pathlib import Path

import atheris

PARSERS = """
zkauth.primitives.bn254 zkauth.primitives.ed25519 zkauth.primitives.pasta zkauth.primitives.text
zkauth.profiles.attributes.dates zkauth.profiles.oidc.hashing zkauth.profiles.oidc.token
zkauth.profiles.stark_legacy.document zkauth.proofs.groth16.files zkauth.proofs.halo2.pinned
zkauth.proofs.halo2.messages
zkauth.proofs.halo2.transcript zkauth.proofs.halo2.verifier zkauth.proofs.stark.encoding zkauth.proofs.ultrahonk.keys
zkauth.proofs.ultrahonk.transcript zkauth.proofs.ultrahonk.verifier zkauth_service.strict_json
zkauth_conformance.adapter.client zkauth_conformance.runner.expectations
"""
READERS = ("zkauth_conformance.reading.", "zkauth_conformance.formats.", "zkauth_conformance.examination.")

from fuzzing.targets import TARGETS  # noqa: E402
from zkauth_conformance.discovery import import_all  # noqa: E402

import_all("formats")
# Counting branches in the arithmetic would only slow it.
for name, module in list(sys.modules.items()):
    if name not in PARSERS.split() and not name.startswith(READERS):
        continue
    for value in list(vars(module).values()):
        for function in [*vars(value).values()] if isinstance(value, type) else [value]:
            function = getattr(function, "__func__", getattr(function, "func", function))
            if hasattr(function, "__code__") and function.__module__ == module.__name__:
                atheris.instrument_func(function)

target = TARGETS[sys.argv[1]]
with tempfile.TemporaryDirectory() as corpus:
    for i, seed in enumerate(target.seeds()):
        Path(corpus, str(i)).write_bytes(seed)
    atheris.Setup([sys.argv[0], corpus, "-timeout=20", "-rss_limit_mb=2048", *sys.argv[2:]], target)
    atheris.Fuzz()
