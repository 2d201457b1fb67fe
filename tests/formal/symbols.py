"""Symbols that pass for integers, so that the reference's own functions run on them unchanged."""

import operator

import sympy


def expression_of(value):
    if isinstance(value, Term):
        return value.expression
    return value if isinstance(value, sympy.Expr) else sympy.Integer(int(value))


def _operation(apply):
    """The methods for a term on the left and on the right. A point knows how to be multiplied by a term."""

    def left(term, other):
        if not isinstance(other, Term) and not hasattr(other, "__int__"):
            return NotImplemented
        return Term(apply(term.expression, expression_of(other)), term.modulus)

    def right(term, other):
        return Term(apply(expression_of(other), term.expression), term.modulus)

    return left, right


class Term:
    """An expression that stands for any integer mod `modulus`. Reducing it by that leaves it as it is."""

    def __init__(self, expression, modulus):
        self.expression = expression
        self.modulus = int(modulus)

    __add__, __radd__ = _operation(operator.add)
    __sub__, __rsub__ = _operation(operator.sub)
    __mul__, __rmul__ = _operation(operator.mul)

    def __neg__(self):
        return Term(-self.expression, self.modulus)

    def __floordiv__(self, divisor):
        """Taken to be exact. That the dividend is a multiple is for another lemma."""
        return self * pow(divisor, -1, self.modulus)

    def __pow__(self, exponent, modulus=None):
        power = Term(self.expression**exponent, self.modulus)
        return power if modulus is None else power % modulus

    def __mod__(self, modulus):
        """A remainder by any other number is a new unknown."""
        if modulus == self.modulus:
            return self
        return Term(sympy.Dummy("remainder"), self.modulus)

    def __bool__(self):
        """Whether it is not 0 for every value of its symbols."""
        numerator = self.expression
        if any(power.exp < 0 for power in numerator.atoms(sympy.Pow)):
            numerator = sympy.numer(sympy.together(numerator))
        return any(c % self.modulus for c in sympy.expand(numerator).as_coefficients_dict().values())

    def __eq__(self, other):
        return not self - other

    def __repr__(self):
        return f"<Term in {sorted(map(str, self.expression.free_symbols))}>"


def terms(names, modulus):
    """A term for each name, written as for `sympy.symbols`."""
    return [Term(symbol, modulus) for symbol in sympy.symbols(names, seq=True)]
