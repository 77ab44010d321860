"""An expression as a rational combination of monomials, which shows many identities exactly.

Every rule here is an identity wherever the expression has a value. So an empty form proves that
the expression is 0 there, and a form that is not empty proves nothing. Circular and hyperbolic
functions become exponentials, which multiply by adding their exponents.
"""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import reduce
from typing import Any

from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.syntax import Node

# An atom is a leaf, or a tuple that starts with a function's name. The atom ("exp", m) to the
# power q stands for exp(q·m), for any rational q. Every other atom has a whole power.
Monomial = frozenset[tuple[Hashable, Fraction]]
Form = dict[Monomial, Fraction]

_MOST_TERMS = 4096
_HIGHEST_POWER = 64
_ZERO_AT_ZERO = ("tan", "tanh", "atan", "erf", "sqrt")

_UNIT = Fraction(1)
_ONE: Monomial = frozenset()
J = Node("j")
_PI = Node("pi")
_HALF_TURN = ("exp", frozenset({(J, _UNIT), (_PI, _UNIT)}))


def _atom(atom: Hashable, power: Fraction = _UNIT) -> Form:
    return {frozenset({(atom, power)}): _UNIT}


def _sum(forms: Iterable[Form]) -> Form:
    total: Form = {}
    for form in forms:
        for monomial, weight in form.items():
            total[monomial] = total.get(monomial, 0) + weight
    return {monomial: weight for monomial, weight in total.items() if weight}


def _scaled(form: Form, factor: Fraction | int) -> Form:
    return {monomial: weight * factor for monomial, weight in form.items()}


def _reduced(powers: dict[Hashable, Fraction]) -> Form:
    """Uses j² = −1, exp(jπ/2) = j and exp(jπ/3) = 1 + j·exp(jπ/6)."""
    quarters, angle = divmod(powers.pop(_HALF_TURN, Fraction(0)), Fraction(1, 2))
    quarters += int(powers.pop(J, 0))
    if angle >= Fraction(1, 3):
        parts = (0, Fraction(1, 3)), (1, Fraction(1, 6))
        return _sum(
            _reduced(powers | {J: Fraction(quarters + k), _HALF_TURN: angle - less})
            for k, less in parts
        )
    powers |= {J: Fraction(quarters % 2), _HALF_TURN: angle}
    sign = -_UNIT if quarters % 4 >= 2 else _UNIT
    return {frozenset(item for item in powers.items() if item[1]): sign}


def _product(left: Form, right: Form) -> Form:
    if len(left) * len(right) > _MOST_TERMS:
        return _atom(("product", frozenset(left.items()), frozenset(right.items())))
    terms = []
    for first, first_weight in left.items():
        for second, second_weight in right.items():
            powers = dict(first)
            for atom, power in second:
                powers[atom] = powers.get(atom, 0) + power
            terms.append(_scaled(_reduced(powers), first_weight * second_weight))
    return _sum(terms)


def _exp(form: Form) -> Form:
    return _reduced({("exp", monomial): weight for monomial, weight in form.items()})


def _hyperbolic(form: Form, sign: int) -> Form:
    """cosh for the sign 1, and sinh for −1."""
    return _scaled(_sum([_exp(form), _scaled(_exp(_scaled(form, -1)), sign)]), Fraction(1, 2))


def _whole_power(base: Form, exponent: int) -> Form:
    if exponent < 0 and len(base) == 1:
        ((monomial, weight),) = base.items()
        base = _scaled(_reduced({atom: -power for atom, power in monomial}), 1 / weight)
    elif exponent < 0:
        base = _atom(("inverse", frozenset(base.items())))
    return reduce(_product, [base] * abs(exponent), {_ONE: _UNIT})


def normal_form(node: Node) -> Form:
    if node.value is not None:
        return {_ONE: node.value} if node.value else {}
    if not node.args:
        return _atom(node)
    parts = list(map(normal_form, node.args))
    match node.op:
        case "sum":
            return _sum(parts)
        case "product":
            return reduce(_product, parts)
        case "exp":
            return _exp(parts[0])
        case "cosh" | "sinh":
            return _hyperbolic(parts[0], 1 if node.op == "cosh" else -1)
        case "cos":
            return _hyperbolic(_product(_atom(J), parts[0]), 1)
        case "sin":
            return _product(_scaled(_atom(J), -1), _hyperbolic(_product(_atom(J), parts[0]), -1))
        case "power":
            exponent = node.args[1].value
            if exponent and exponent.denominator == 1 and abs(exponent) <= _HIGHEST_POWER:
                return _whole_power(parts[0], exponent.numerator)
    if (node.op in _ZERO_AT_ZERO and not parts[0]) or (node.op == "log" and parts == [{_ONE: 1}]):
        return {}
    return _atom((node.op, tuple(frozenset(part.items()) for part in parts)))


def _form_node(terms: Any) -> Node:
    return syntax.add(syntax.multiply([syntax.number(q), monomial_node(m)]) for m, q in terms)


def _power_node(atom: Any, power: Fraction) -> Node:
    match atom:
        case Node():
            base = atom
        case ("exp", monomial):
            return Node("exp", (syntax.multiply([syntax.number(power), monomial_node(monomial)]),))
        case ("inverse", terms):
            base = syntax.invert(_form_node(terms))
        case ("product", left, right):
            base = syntax.multiply([_form_node(left), _form_node(right)])
        case (name, arguments):
            base = Node(name, tuple(map(_form_node, arguments)))
    return syntax.power(base, syntax.number(power))


def monomial_node(monomial: Monomial) -> Node:
    return syntax.multiply(_power_node(*factor) for factor in monomial)


def by_function(node: Node) -> dict[Monomial, Form]:
    """The tree as Σ constant·monomial, where every factor of each monomial holds t."""
    forms: dict[Monomial, Form] = {}
    for monomial, weight in normal_form(node).items():
        driven = frozenset(factor for factor in monomial if "t" in _power_node(*factor).symbols)
        forms.setdefault(driven, {})[monomial - driven] = weight
    return forms


def form_node(form: Form) -> Node:
    return _form_node(form.items())


def are_proportional(first: Node, second: Node) -> bool:
    """True if each is seen to be a nonzero rational multiple of the other."""
    left, right = normal_form(first), normal_form(second)
    return left.keys() == right.keys() and len({left[key] / right[key] for key in left}) == 1


def simplified(node: Node) -> Node:
    """A constant as a + b·pi with rational a and b, where it is seen to be one."""
    if node.value is not None:
        return node
    form = normal_form(node)
    rational, turns = form.pop(_ONE, 0), form.pop(frozenset({(_PI, _UNIT)}), 0)
    if form:
        return node
    multiples = [syntax.multiply([syntax.number(turns), _PI])] if turns else []
    return syntax.add([syntax.number(rational), *multiples])
