"""The specification's sentences, as a terminal shows them."""

import re

import pytest

from zkauth_conformance import locate, spec
from zkauth_conformance.markup import plain


@pytest.mark.parametrize(
    ("markdown", "text"),
    [
        (r"$c \langle s, G \rangle + cbz\,U$", "c ⟨s, G⟩ + cbz U"),
        (r"$e(W, [\tau]_2)$", "e(W, [τ]₂)"),
        (r"$g^{(p-1)/n}$ and $x^{ni}$", "g^((p-1)/n) and x^(ni)"),
        (r"$\sum_{i=u}^{n-1} \Lambda_i$", "Σ_(i=u)^(n-1) Λ_i"),
        (r"$g^{2^i} \le 2^{127}$", "g^(2^i) ≤ 2¹²⁷"),
        (r"$\mathrm{P}(\mathit{hi}, T_{\max})$", "P(hi, T_max)"),
        (r"$\frac{a + b}{2}$", "(a + b)/2"),
        (r"`$2b$` or `a\b`", r"$2b$ or a\b"),
        ("a **bold** [link](page.md#part) to [a site](https://example.org/x)", "a bold link to a site"),
    ],
)
def test_plain(markdown, text):
    assert plain(markdown) == text


def test_no_sentence_that_a_terminal_shows_keeps_any_tex():
    for paragraph in spec.paragraphs(locate.SPEC):
        if re.search(r"\{(must|clause|lemma|assumption)\}`", paragraph.text):
            without_code = re.sub(r"`[^`]*`", "", paragraph.text)
            assert not re.search(r"[\\$]|[_^]\{", plain(without_code)), paragraph.source
