import json
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from support import zkauth
from support.adapters import script

HOSTILE = "<script>alert(1)</script><img src=x>]]>&\x1b[31m\x00\u202e\ud800[bold]"


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports") / "new"
    body = f"""
    print({HOSTILE!r}, file=sys.stderr)
    return {{'reject': {HOSTILE!r}}} if given['challenge'].startswith('0000') else {{'output': {{}}}}
    """
    options = [part for kind in ("json", "junit", "html") for part in (f"--{kind}", folder / kind)]
    only = ["--only", "schnorr/verify", "--only", "ed25519"]
    done = zkauth("conform", *only, *options, "--", *script(body, name=HOSTILE))
    assert done.returncode == 1
    return {"terminal": done.stdout} | {path.name: path.read_text("utf-8") for path in folder.iterdir()}


@pytest.mark.parametrize("kind", ["terminal", "json", "junit", "html"])
def test_a_failure_names_case_requirement_sentence_and_rerun(reports, kind):
    assert "schnorr.key-prime-order" in reports[kind]
    assert "A public key X MUST decode to a point of order L." in reports[kind]
    assert "zkauth conform --only schnorr/verify/key-order-8 -- " in reports[kind]


@pytest.mark.parametrize("kind", ["terminal", "json", "junit", "html"])
def test_control_characters_are_spelled_out(reports, kind):
    assert not set(reports[kind]) & set("\x1b\x00\u202e")


def test_junit_agrees_with_json(reports):
    summary, root = json.loads(reports["json"])["summary"], ElementTree.fromstring(reports["junit"])
    assert int(root.get("tests")) == sum(summary.values())
    assert int(root.get("failures")) == summary["failed"] > 0
    assert sum(int(suite.get("skipped")) for suite in root) == summary["unsupported"] > 0


def test_html_is_inert_and_self_contained(reports):
    tags, attributes, text = set(), set(), []

    class Parser(HTMLParser):
        def handle_starttag(self, tag, pairs):
            tags.add(tag)
            attributes.update(name for name, _ in pairs)

        def handle_data(self, data):
            text.append(data)

    Parser().feed(reports["html"])
    assert not tags & {"script", "img", "link"}
    assert not attributes & {"src", "href"}
    assert "<script>alert(1)</script>" in "".join(text)


def test_an_adapter_that_does_not_start_is_an_error_in_junit(tmp_path):
    zkauth("conform", "--junit", tmp_path / "x", "--", *script("pass", prelude="sys.exit(4)"))
    assert "status 4" in ElementTree.parse(tmp_path / "x").find(".//error").get("message")


def test_a_passed_leak_test_carries_its_caveat():
    assert (
        "no known leak" in zkauth("conform", "--reference", "--only", "schnorr/leak/secret-in-output").stdout
    )
