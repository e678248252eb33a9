"""A rule as papers write it, in vectors, turned into one in inner products.

Every vector is a combination of p, g, d and y, so every product of two is a sum of the solver's quantities.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.read.tokens import Line, partners
from hcdhz.formula.rule.indices import DIRECTION, resolved
from hcdhz.formula.rule.scalars import COEFFICIENTS, EMPTY, check_is_free, checked_scalar, expression, without_effect
from hcdhz.formula.rule.spelling import spelled
from hcdhz.formula.tree import Node, Times, call, name, negated, number, substituted

Vector = dict[str, Node]  # by basis vector, its coefficient

_BASIS = ("p", "g", "d", "y")
_PRODUCTS = ("gg", "pp", "pg", "dd", "gd", "pd", "dy", "yy", "py")
_BETWEEN = (";", ",", "newline", "where", "with", "and")
_RUNNING_ON = frozenset("+-*/=")
_PRODUCT = "Write a product of two as g_k^T d_k, and a length as ||g_k||."


def vector_trees(tokens: Line, names: Sequence[str]) -> dict[str, Node]:
    """As `scalar_trees` gives them. The statements may come in any order, and one may be the whole new direction."""
    tokens, k_is_new = resolved(tokens)
    reader = _Reader(_statements(_without_own_labels(spelled(tokens, names))), names, k_is_new)
    return reader.direction() if DIRECTION in reader.statements else reader.beta()


def _without_own_labels(tokens: Line) -> Line:
    """The ^{NEW} of a paper's own β."""
    kinds = [token.text if token.text == "beta" else token.kind for token in tokens]
    labels = [k for k in range(len(kinds)) if kinds[k : k + 5] == ["beta", "^", "{", "word", "}"]]
    return [token for k, token in enumerate(tokens) if not any(label < k <= label + 4 for label in labels)]


def _statements(tokens: Line) -> dict[str, tuple[int, Line]]:
    """By name, where each is and its right side. One with no name is β."""
    closers, starts, k = partners(tokens), [0], 0
    while k < len(tokens):
        is_head = k + 1 < len(tokens) and tokens[k].kind == "word" and tokens[k + 1].kind == "="
        is_break = tokens[k].kind == "newline" and not {token.kind for token in tokens[k - 1 : k + 2]} & _RUNNING_ON
        starts += [k] * is_head + [k + 1] * (tokens[k].kind == ";" or is_break)
        k = max(k, closers.get(k, k)) + 1
    statements: dict[str, tuple[int, Line]] = {}
    for start, stop in pairwise([*starts, len(tokens)]):
        line = [token for token in tokens[start:stop] if token.kind != "newline"]
        while line and {line[-1].kind, line[-1].text} & {*_BETWEEN}:
            line.pop()
        if line:
            head, right = (line[0].text, line[2:]) if line[1:] and line[1].kind == "=" else ("beta", line)
            if head in statements or not right:
                raise Refusal(f"The part@ {'is given twice' if right else 'has nothing after its ='}.", line[0].at)
            statements[head] = line[0].at, right
    if not statements.keys() & {"beta", DIRECTION}:
        raise Refusal("The rule gives neither β nor the new direction." if statements else EMPTY)
    return statements


class _Reader:
    def __init__(self, statements: dict[str, tuple[int, Line]], names: Sequence[str], k_is_new: bool) -> None:
        for head, (at, _) in statements.items():
            check_is_free(head, at, [*names, "p", "g"])
        self.statements, self._names = statements, names
        self._known: dict[str, Node | Vector] = {letter: {letter: number(1, 0)} for letter in _BASIS}
        self._known["s"] = {"d": name("alpha", 0)}
        self._known |= {"k": Node("add", 0, name("k", 0), number(1, 0))} if k_is_new else {}
        self._known = {key: value for key, value in self._known.items() if key not in statements}
        self._trees: dict[str, Node] = {}
        self._begun: set[str] = set()

    def beta(self) -> dict[str, Node]:
        for head in (*(key for key in COEFFICIENTS if key in self.statements), "beta"):
            self._scalar(name(head, self.statements[head][0]))
        beta = self._trees.pop("beta")
        return self._finished({"beta": beta})

    def direction(self) -> dict[str, Node]:
        at = self.statements[DIRECTION][0]
        if not isinstance(vector := self._named(name(DIRECTION, at)), dict):
            raise Refusal("The new direction@ must be a vector, such as -g_{k+1} + beta d_k.", at)
        # The old gradient is p − y.
        along = {letter: [vector[letter]] if letter in vector else [] for letter in _BASIS}
        found = {
            "tau": _sum([*map(negated, along["p"] + along["g"])], at),
            "gamma": _sum([*along["y"], *map(negated, along["g"])], at),
        }
        found = {key: tree for key, tree in found.items() if tree.literal != COEFFICIENTS[key]}
        # Here these names are the paper's own, and θ is a hybrid's weight only in a rule that is a β alone.
        own = ("beta", *COEFFICIENTS, *["theta"] * bool(found))
        written_out: dict[str, Node] = {}
        for key in list(self._trees):
            self._trees[key] = substituted(self._trees[key], written_out)
            written_out |= {key: self._trees.pop(key)} if key in own else {}
        found["beta"] = _sum(along["d"], at)
        return self._finished({key: substituted(tree, written_out) for key, tree in found.items()})

    def _finished(self, last: dict[str, Node]) -> dict[str, Node]:
        for head, (at, _) in self.statements.items():
            if head not in self._begun:
                raise without_effect(head, at)
        trees = self._trees | last
        return {key: checked_scalar(tree, [*self._names, *trees]) for key, tree in trees.items()}

    def _named(self, node: Node) -> Node | Vector:
        head = node.text
        if head in self.statements and head not in self._known:
            if head in self._begun:
                raise Refusal(f"{quoted(head)}@ is defined by itself.", node.at)
            self._begun.add(head)
            names = [*dict.fromkeys((*self._names, *_BASIS, "s", *self.statements))]
            value = self._value(expression(self.statements[head][1], names))
            self._known[head] = value if isinstance(value, dict) else node
            self._trees |= {} if isinstance(value, dict) else {head: value}
        return self._known.get(head, node)

    def _scalar(self, node: Node) -> Node:
        if isinstance(value := self._value(node), dict):
            raise Refusal(f"A vector@ stands where a number is needed. {_PRODUCT}", node.at)
        return value

    def _value(self, node: Node) -> Node | Vector:
        first = node.parts[0] if node.parts else node
        match node.kind, node.text:
            case "name", _:
                return self._named(node)
            case (("mul" | "div" | "transpose"), _) | ("call", "dot"):
                return self._product(node)
            case "call", "sum" if len(node.parts) == 1 and first.kind == "mul":
                return self._product(Node("call", node.at, *first.parts, text="dot"))
            case "pow", _ if (squared := self._squared_length(first)) is not None:
                power = self._scalar(node.parts[1])
                base = squared if power.literal == 2 else call("sqrt", node.at, squared)
                return base if power.literal == 2 else node.with_parts(base, power)
            case "call", _ if (squared := self._squared_length(node)) is not None:
                return call("sqrt", node.at, squared)
            case (("add" | "neg"), _):
                return self._sum(node)
            case "cases", _:
                return self._cases(node)
        return node.with_parts(*map(self._scalar, node.parts))

    def _squared_length(self, node: Node) -> Node | None:
        if not (node.is_call("norm", "abs") and isinstance(vector := self._value(node.parts[0]), dict)):
            return None
        if node.parts[1:] and node.parts[1].literal != 2:
            raise Refusal("The norm@ must be the 2-norm: a rule sees only inner products.", node.at)
        return _inner(vector, vector, node.at)

    def _sum(self, node: Node) -> Node | Vector:
        terms = [self._value(part) for part in node.parts]
        vectors = [term for term in terms if isinstance(term, dict)]
        if not vectors:
            return node.with_parts(*(term for term in terms if isinstance(term, Node)))
        if len(vectors) < len(terms):
            raise Refusal(f"The sum@ adds a number to a vector. {_PRODUCT}", node.at)
        total = {key: _sum([one[key] for one in vectors if key in one], node.at) for key in _letters(vectors)}
        return {key: negated(part) for key, part in total.items()} if node.kind == "neg" else total

    def _cases(self, node: Node) -> Node | Vector:
        """Every other part is a condition."""
        parts = [self._value(part) for part in node.parts]
        if not (vectors := [part for part in parts if isinstance(part, dict)]):
            return node.with_parts(*(part for part in parts if isinstance(part, Node)))
        if [isinstance(part, dict) for part in parts] != [k % 2 == 1 or k == len(parts) - 1 for k in range(len(parts))]:
            raise Refusal("The cases@ must all be vectors, or all numbers.", node.at)
        zero = number(0, node.at)
        return {
            key: node.with_parts(*(part.get(key, zero) if isinstance(part, dict) else part for part in parts))
            for key in _letters(vectors)
        }

    def _product(self, node: Node) -> Node | Vector:
        """A transposed vector goes with the next one, also across a bar: a^T b/c^T d is a quotient of two products."""
        above: list[Node] = []
        below: list[Node] = []
        row: tuple[Vector, bool] | None = None
        column: Vector | None = None
        for factor, is_row, is_below in self._factors(node):
            if isinstance(factor, Node):
                (below if is_below else above).append(factor)
            elif row and not is_row:
                (below if row[1] else above).append(_inner(row[0], factor, node.at))
                row = None
            elif is_row and not row:
                row = factor, is_below
            elif row or column or is_below:
                raise Refusal(
                    f"The vectors@ cannot be {'divided by' if is_below else 'multiplied'} so. {_PRODUCT}", node.at
                )
            else:
                column = factor
        if row:
            raise Refusal(f"The transposed vector@ has no other after it. {_PRODUCT}", node.at)
        scale = (
            Node("div", node.at, _times(above, node.at), _times(below, node.at)) if below else _times(above, node.at)
        )
        return scale if column is None else {key: _times([scale, part], node.at) for key, part in column.items()}

    def _factors(self, node: Node) -> Iterator[tuple[Node | Vector, bool, bool]]:
        """Each with whether it is transposed, and whether it divides."""
        if node.kind == "div":
            yield from self._factors(node.parts[0])
            yield *self._factor(node.parts[1]), True
        elif node.kind == "transpose":
            yield *self._factor(node), False
        elif node.kind == "mul" or node.is_call("dot"):
            signs = [Times.DOT] if node.kind == "call" else node.text
            factors = [list(self._factors(part)) for part in node.parts]
            for sign, left, right in zip(signs, factors, factors[1:], strict=False):
                if sign in (Times.DOT, Times.MATRIX) and all(
                    any(isinstance(one[0], dict) for one in side) for side in (left, right)
                ):
                    left[:] = [(value, isinstance(value, dict), is_below) for value, _, is_below in left]
            yield from (factor for some in factors for factor in some)
        elif node.kind == "neg" and node.parts[0].kind in ("mul", "div", "transpose"):
            yield number(-1, node.at), False, False
            yield from self._factors(node.parts[0])
        else:
            yield self._value(node), False, False

    def _factor(self, node: Node) -> tuple[Node | Vector, bool]:
        is_row = node.kind == "transpose"
        return self._value(node.parts[0] if is_row else node), is_row


def _letters(vectors: list[Vector]) -> list[str]:
    return [letter for letter in _BASIS if any(letter in vector for vector in vectors)]


def _inner(a: Vector, b: Vector, at: int) -> Node:
    def product(u: str, v: str) -> Node:
        known = next((pair for pair in (u + v, v + u) if pair in _PRODUCTS), None)
        return name(known, at) if known else Node("add", at, name("py", at), negated(name("yy", at)))

    return _sum([_times([a[u], b[v], product(u, v)], at) for u in a for v in b], at)


def _sum(terms: list[Node], at: int) -> Node:
    return Node("add", at, *terms) if terms[1:] else terms[0] if terms else number(0, at)


def _times(factors: list[Node], at: int) -> Node:
    """With the signs gathered in front, and no factor 1."""
    plain = [factor.parts[0] if factor.kind == "neg" else factor for factor in factors]
    kept = [factor for factor in plain if factor.literal != 1] or [number(1, at)]
    product = Node("mul", at, *kept) if kept[1:] else kept[0]
    return Node("neg", at, product) if sum(factor.kind == "neg" for factor in factors) % 2 else product
