"""A rule that the user types, over names that the solver supplies: in inner products, or in vectors."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count, pairwise, takewhile
from typing import Any, NamedTuple

import numpy as np

from hcdhz.formula.compile.graph import Value
from hcdhz.formula.compile.lowering import Lowering
from hcdhz.formula.compile.program import Program
from hcdhz.formula.errors import FormulaError, placed_in
from hcdhz.formula.rational import Evaluation, NotRational
from hcdhz.formula.read.tokens import tokenize
from hcdhz.formula.rule.indices import defined_names, is_in_vectors, tokens_of_rule, without_indices
from hcdhz.formula.rule.scalars import COEFFICIENTS, scalar_trees
from hcdhz.formula.rule.spelling import spelled
from hcdhz.formula.rule.vectors import vector_trees
from hcdhz.formula.tree import NUMBERS, Node

# A rule may give these a meaning of its own, as it may a published rule's name.
_REDEFINABLE = frozenset({"f", "fp", "k", "n", "momentum"})


class Constant(NamedTuple):
    value: float
    start: int  # of its number in the text
    end: int


class TypedRule:
    """Call it with a value for each of its `names`, for β. Like an Objective, it gives NumPy's inf or NaN.

    A line `theta = …` makes it a convex hybrid, and `theta` is then that weight, as a rule of its own. Lines
    `tau = …` and `gamma = …` make it the direction −τg₊ + βd + γy.
    """

    def __init__(self, text: str, known: Sequence[str], named: Mapping[str, str], result: str = "beta") -> None:
        self._made_from = (text, tuple(known), dict(named), result)
        self.lines = lines = _read(text, known, named)
        self.names = tuple(name for name in known if name in lines.quantities)
        lowering = Lowering(len(self.names), self.names)
        self._in_graph = found = _lowered(lines, lowering)
        others = [
            found[name] if name in lines.coefficients else lowering.graph.number(usual)
            for name, usual in COEFFICIENTS.items()
            if lines.coefficients and result == "beta"
        ]
        self.outputs = (found[result], *others)  # in the graph, whose point holds the values of `names`
        self._program = Program(*self.outputs)
        self._on_floats = self._program.on_floats()
        self.theta = TypedRule(text, known, named, "theta") if result == "beta" and lines.has_theta else None

    def __reduce__(self) -> tuple[Any, ...]:
        return TypedRule, self._made_from

    def __call__(self, values: Mapping[str, float]) -> float:
        return self.coefficients(values)[0]

    def definitions(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The value of each line and of each named rule in it, in the arithmetic of `values`: fractions stay so."""
        try:
            return _evaluated(self.lines, values)
        except NotRational:  # such as π or √2
            if not any(isinstance(value, float) for value in values.values()):
                raise
        with np.errstate(all="ignore"):
            found = Program(*self._in_graph.values()).on_array(np.array([values[name] for name in self.names], float))
        return dict(zip(self._in_graph, map(float, found), strict=True))

    def coefficients(self, values: Mapping[str, float]) -> list[float]:
        """β, and then τ and γ unless it is β alone."""
        point = [float(values[name]) for name in self.names]
        try:
            return [*map(float, self._on_floats(point))]
        except (ArithmeticError, ValueError):
            with np.errstate(all="ignore"):
                return [*map(float, self._program.on_array(np.array(point)))]


def parse_rule(text: str, names: Sequence[str], named: Mapping[str, str] | None = None) -> TypedRule:
    """Read a rule such as `t = 0.1; HS - t pd/dy`. It may use `names`, and the rules whose texts are `named`."""
    with placed_in(text):
        return TypedRule(text, names, named or {})


class _Lines(NamedTuple):
    trees: dict[str, Node]  # the definitions in order, and last "beta"
    rules: dict[str, "_Lines"]  # the named rules that occur

    @property
    def quantities(self) -> set[str]:
        return (self.used - self.trees.keys()).union(*(rule.quantities for rule in self.rules.values()))

    @property
    def used(self) -> set[str]:
        return {name for tree in self.trees.values() for name in tree.free}

    @property
    def coefficients(self) -> list[str]:
        """A mere number that another line uses is that line's constant, whatever its name."""
        defined = [name for name in COEFFICIENTS if name in self.trees]
        return [name for name in defined if self.trees[name].free - NUMBERS or name not in self.used]

    @property
    def alone(self) -> "_Lines | None":
        """The named rule that is all of this one."""
        tree = self.trees["beta"]
        return self.rules.get(tree.text) if tree.kind == "name" and len(self.trees) == 1 else None

    @property
    def has_theta(self) -> bool:
        return "theta" in (self.alone or self).trees


def _lowered(lines: _Lines, lowering: Lowering) -> dict[str, Value]:
    if lines.alone:
        return _lowered(lines.alone, lowering)
    scope = {name: _lowered(rule, lowering)["beta"] for name, rule in lines.rules.items()}
    for name, tree in lines.trees.items():
        scope[name] = lowering.lower(tree, scope)
    return scope


def _evaluated(lines: _Lines, values: Mapping[str, Any]) -> dict[str, Any]:
    scope = {name: _evaluated(rule, values)["beta"] for name, rule in lines.rules.items()}
    for name, tree in lines.trees.items():
        scope[name] = Evaluation().value(tree, {**values, **scope})
    return scope


def _read(text: str, known: Sequence[str], named: Mapping[str, str]) -> _Lines:
    tokens = tokens_of_rule(text)
    own = defined_names(tokens) & (_REDEFINABLE | named.keys())
    names = [name for name in (*known, *named) if name not in own]
    trees = vector_trees(tokens, names) if is_in_vectors(tokens) else scalar_trees(spelled(tokens, names), names)
    used = {name for tree in trees.values() for name in tree.free}
    return _Lines(trees, {name: _read(named[name], known, {}) for name in named if name in used - own})


def constants_of(text: str) -> dict[str, Constant]:
    """The definitions that are mere numbers, in a rule that has been read."""
    tokens = without_indices(tokens_of_rule(text))
    found = {}
    for k, (name, sign) in enumerate(pairwise(tokens)):
        right = list(takewhile(lambda token: token.kind not in (";", ",", "newline"), tokens[k + 2 :]))
        if sign.kind == "=" and [token.kind for token in right] in (["number"], ["-", "number"]):
            found[name.text] = Constant(float("".join(token.text for token in right)), right[0].at, right[-1].end)
    return found


def with_helpers_renamed(text: str, known: Sequence[str], named: Mapping[str, str]) -> str:
    """The rule that a text was while `tau` and `gamma` were names like any other. A text that was none stays."""
    with suppress(FormulaError):
        rule, tokens = parse_rule(text, known, named), tokenize(text)
        if not is_in_vectors(tokens) and rule.lines.used.issuperset(rule.lines.coefficients):
            for token in reversed(tokens):
                if token.text in rule.lines.coefficients:
                    name = next(new for k in count() if (new := f"{token.text}{k}") not in rule.lines.trees)
                    before, after = text[: token.at], text[token.end :]
                    text = f"{before}{' ' * before[-1:].isalnum()}{name}{' ' * after[:1].isalnum()}{after}"
    return text
