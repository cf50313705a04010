"""The SWRL built-ins for comparison, arithmetic, strings and Booleans, over canonical literals.

A built-in is a relation. Where its first argument is a function of the rest, it can also bind that argument. An
argument of the wrong type makes the relation false; it is never an error.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...errors import UnsupportedError
from ..terms import SWRLB, Literal
from . import arithmetic, strings
from .literals import BOOLEAN, FALSE, NUMERIC, TRUE, compare
from .moments import LAYOUTS


@dataclass(frozen=True, slots=True)
class Builtin:
    """`operation` is a function of the arguments after the first if `computes`, and else a test of them all."""

    operation: Callable[..., object]
    computes: bool
    least: int
    most: int | None

    def __reduce__(self) -> tuple[Any, ...]:
        """A standard one is pickled by its name, since its operation may have none."""
        for name, standard in _BUILTINS.items():
            if standard is self:
                return builtin, (SWRLB + name, self.least)
        return Builtin, (self.operation, self.computes, self.least, self.most)

    def as_test(self) -> "Builtin":
        """The relation alone, for when something else binds the first argument."""
        return Builtin(self._holds_of, False, self.least, self.most)

    def holds(self, arguments: Sequence[Literal]) -> bool:
        if not self.computes:
            return bool(self._apply(arguments))
        result = self.compute(arguments[1:])
        return result is not None and (arguments[0] == result or compare(arguments[0], result) == 0)

    def compute(self, rest: Sequence[Literal]) -> Literal | None:
        """The first argument, given the rest; None if there is none."""
        result = self._apply(rest) if self.computes else None
        return result if isinstance(result, Literal) else None

    def _holds_of(self, *arguments: Literal) -> bool:
        return self.holds(arguments)

    def _apply(self, arguments: Sequence[Literal]) -> object:
        try:
            return self.operation(*arguments)
        except (ValueError, ArithmeticError):
            return None


def _ordered(*orders: int) -> Builtin:
    return Builtin(lambda a, b: compare(a, b) in orders, False, 2, 2)


def _not_equal(a: Literal, b: Literal) -> bool:
    """As XPath's `ne`: it needs values of one kind, and NaN differs from every number."""
    if a.datatype in LAYOUTS:
        return compare(a, b) in (-1, 1)  # without its zone, a moment may or may not be the other
    comparable = a.datatype == b.datatype or (a.datatype in NUMERIC and b.datatype in NUMERIC)
    return comparable and compare(a, b) != 0


def _boolean_not(value: Literal) -> Literal | None:
    return None if value.datatype != BOOLEAN else FALSE if value == TRUE else TRUE


def _function(operation: Callable[..., Literal | None], least: int, most: int | None) -> Builtin:
    """The arities count the result."""
    return Builtin(operation, True, least, most)


def _string_test(test: Callable[..., object], most: int = 2) -> Builtin:
    return Builtin(lambda *arguments: test(*map(strings.text_of, arguments)), False, 2, most)


def _string_function(function: Callable[..., str], least: int, most: int | None) -> Builtin:
    return _function(lambda *arguments: Literal(function(*map(strings.text_of, arguments))), least, most)


_BUILTINS = {
    "equal": _ordered(0),
    "notEqual": Builtin(_not_equal, False, 2, 2),
    "lessThan": _ordered(-1),
    "lessThanOrEqual": _ordered(-1, 0),
    "greaterThan": _ordered(1),
    "greaterThanOrEqual": _ordered(0, 1),
    "booleanNot": _function(_boolean_not, 2, 2),
    "add": _function(partial(arithmetic.fold, operator.add), 2, None),
    "multiply": _function(partial(arithmetic.fold, operator.mul), 2, None),
    "subtract": _function(partial(arithmetic.fold, operator.sub), 3, 3),
    "divide": _function(partial(arithmetic.fold, arithmetic.divide), 3, 3),
    "mod": _function(partial(arithmetic.fold, arithmetic.remainder), 3, 3),
    "integerDivide": _function(arithmetic.integer_divide, 3, 3),
    "pow": _function(arithmetic.power, 3, 3),
    "unaryPlus": _function(partial(arithmetic.unary, lambda x: x), 2, 2),
    "unaryMinus": _function(partial(arithmetic.unary, lambda x: -x), 2, 2),
    "abs": _function(arithmetic.absolute, 2, 2),
    **{name: _function(partial(arithmetic.rounded, rule), 2, 2) for name, rule in arithmetic.ROUNDINGS.items()},
    "roundHalfToEven": _function(arithmetic.round_half_to_even, 2, 3),
    **{name: _function(partial(arithmetic.circular, name), 2, 2) for name in ("sin", "cos", "tan")},
    "stringEqualIgnoreCase": _string_test(lambda a, b: a.casefold() == b.casefold()),
    "contains": _string_test(operator.contains),
    "containsIgnoreCase": _string_test(lambda text, part: part.casefold() in text.casefold()),
    "startsWith": _string_test(str.startswith),
    "endsWith": _string_test(str.endswith),
    "matches": _string_test(strings.matches, most=3),
    "stringConcat": _function(strings.concatenate, 1, None),
    "stringLength": _function(strings.length, 2, 2),
    "substring": _function(strings.substring, 3, 4),
    "normalizeSpace": _string_function(strings.normalize_space, 2, 2),
    "upperCase": _string_function(str.upper, 2, 2),
    "lowerCase": _string_function(str.lower, 2, 2),
    "translate": _string_function(strings.translate, 4, 4),
    "substringBefore": _string_function(strings.before, 3, 3),
    "substringAfter": _string_function(strings.after, 3, 3),
    "replace": _string_function(strings.replace, 4, 5),
}


def builtin(iri: str, arity: int) -> Builtin:
    """Raises `UnsupportedError` if there is no such built-in, or it does not take that many arguments."""
    name = iri.removeprefix(SWRLB)
    if name == iri or name not in _BUILTINS:
        raise UnsupportedError(f"{f'<{iri}>' if name == iri else f'swrlb:{name}'} is not a supported built-in")
    found = _BUILTINS[name]
    least, most = found.least, found.most
    if arity < least or (most is not None and arity > most):
        wanted = f"at least {least}" if most is None else str(least) if least == most else f"{least} or {most}"
        raise UnsupportedError(f"swrlb:{name} takes {wanted} arguments, not {arity}")
    return found
