"""What a text means before n is known: its sums written out, its variables, and whether it scales."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.expand import variables
from hcdhz.formula.expand.expansion import Expansion
from hcdhz.formula.expand.known import NeedsVector
from hcdhz.formula.read.statements import Statements, read_statements
from hcdhz.formula.tree import LOOPS, NUMBERS, Node

Lengths = Mapping[str, int]  # of the arrays from outside the text

_USUALLY_VECTORS = ("x", "u", "v", "w", "z", "p", "theta", "beta")
_POINTS_IN_CODE = r"[LXZ]|xx|xy|xs|par(?:ams)?|pos(?:ition)?|vec(?:tor)?|coords|individual|solution"


@dataclass(frozen=True)
class Meaning:
    expansion: Expansion  # with the definitions and the stored arrays
    body: Node
    variables: tuple[str, ...]  # empty where the variables are the entries of `vector` alone
    vector: str | None
    size: int | None  # n, where the text fixes it
    scalable: bool
    first_index: int | None  # None where only the indices that occur can tell

    @property
    def statements(self) -> Statements:
        return self.expansion.statements

    def counted_from_zero(self) -> "Meaning":
        return _meaning(self.statements, self.expansion.data, self.expansion.vector, 0)

    def for_echo(self) -> tuple[Expansion, Node]:
        """The same formula, with constant arrays known only by their names."""
        own = self.expansion
        echo = Expansion(own.statements, own.data, own.vector, own.first, for_echo=True)
        return echo, echo.formula(is_n_the_size="n" not in own.arrays)


def read(text: str, data: Lengths) -> Meaning:
    statements = read_statements(text, data)
    if letter := _other_letter_for_n(statements):
        statements = read_statements(text, data, dimension=letter)
        statements.context.note_as_n(letter)
    if len(statements.context.counts_from) > 1:
        raise Refusal("The formula mixes Python's indices, which count from 0, with MATLAB's, which count from 1.")
    nodes = [node for tree in statements.trees for node in tree.walk()]
    given = {*statements.definitions, *data, *statements.context.indices} - {*(statements.head or ())}
    variables.check_for_lost_powers(text, [node for node in nodes if node.kind != "item" or node.text not in given])
    return _with_the_right_vector(statements, data, min(statements.context.counts_from, default=None))


def _other_letter_for_n(statements: Statements) -> str | None:
    """d, D or N, where it bounds a sum, has no other meaning, and n does not occur."""
    loops = [node for tree in statements.trees for node in tree.walk() if node.kind in LOOPS]
    bounds = {name for loop in loops for name in loop.parts[1].free}
    context = statements.context
    letters = [name for name in bounds & {*"dDN"} - context.indices if not context.declares(name)]
    return letters[0] if len(letters) == 1 and "n" not in context.letters and not context.declares("n") else None


def _with_the_right_vector(statements: Statements, data: Lengths, first: int | None) -> Meaning:
    """Every variable is one number, unless the formula makes sense only if one of them is a vector."""
    context = statements.context
    given = {*statements.definitions, *data, *context.indices, *NUMBERS, "n"} - {*context.variables}
    bare = frozenset().union(*(tree.free for tree in statements.trees)) - given
    items = [node for tree in statements.trees for node in tree.walk() if node.kind == "item" and node.text in bare]
    vector = next((item.text for item in items), None)
    uses_n = context.dialect and "n" not in statements.definitions and any("n" in t.free for t in statements.trees)
    if len(bare) == 1 and (
        statements.sizes.get(min(bare), 1) > 1 or (uses_n and statements.head == (*bare,) != ("n",))
    ):
        vector = min(bare)
    try:
        meaning = _meaning(statements, data, vector, first)
    except NeedsVector as need:
        if vector and items and need.is_result and items[0].parts[0].kind == "number":
            raise variables.subscripted_only_here(items[0]) from None
        if vector or not need.candidates:
            raise
        names = [node.text for node in need.candidates]
        vector = "x" if "x" in bare else next(name for name in (*_USUALLY_VECTORS, *names) if name in names)
        return _as_vector(statements, data, vector, first, need)
    if vector or len(meaning.variables) != 1 or not (met := meaning.expansion.met_an_array.get(meaning.variables[0])):
        return meaning
    # In sum((y - u)^2), u could be one number or a vector.
    (name,) = meaning.variables
    is_usual = name in _USUALLY_VECTORS or bool(context.dialect and re.fullmatch(_POINTS_IN_CODE, name))
    if name == "x" or (is_usual and met == "add"):
        try:
            meaning = _meaning(statements, data, name, first)
        except Refusal:
            return meaning
        meaning.expansion.context.note(f"{name} is read as a vector. For one number, call it a.")
    elif is_usual or (context.dialect and met == "add"):
        meaning.expansion.context.note(f"{name} is read as one number. For a vector, call it x.")
    return meaning


def _as_vector(statements: Statements, data: Lengths, vector: str, first: int | None, need: NeedsVector) -> Meaning:
    try:
        return _meaning(statements, data, vector, first)
    except NeedsVector as other:
        if need.is_result:
            raise need from None
        if other.is_result or not other.candidates:
            raise
        raise variables.without_a_value(other.candidates[0], vector, is_array=True) from None


def _meaning(statements: Statements, data: Lengths, vector: str | None, first: int | None) -> Meaning:
    def attempt(*, is_n_the_size: bool) -> Meaning:
        expansion = Expansion(statements, data, vector, 1 if first is None else first)
        return _found(expansion, expansion.formula(is_n_the_size=is_n_the_size), first)

    try:
        return attempt(is_n_the_size=True)
    except Refusal as refusal:
        if "n" not in statements.definitions or isinstance(refusal, NeedsVector):
            raise
        try:  # a line "n = 50" may count the data, while a matrix gives the number of variables
            if (meaning := attempt(is_n_the_size=False)).size:
                return meaning
        except Refusal:
            pass
        raise


def _found(expansion: Expansion, body: Node, first: int | None) -> Meaning:
    context, head = expansion.context, expansion.statements.head
    stored = [tree for store in expansion.stores.values() for tree in store.trees]
    sizes = [size for pending in expansion.sizes.pending for size in pending[:2]]
    trees = [*expansion.numbers.values(), *stored, *sizes, body]
    nodes = [node for tree in trees for node in tree.walk()]
    free = frozenset().union(*(tree.free for tree in trees))
    items = [node for node in nodes if node.kind == "item"]
    is_counted = any(item.parts[0].kind != "number" for item in items)
    counts = is_counted or any(node.kind in LOOPS and "n" in node.parts[0].free | node.parts[1].free for node in nodes)
    if head and "n" in head and items:
        head = context.variables = tuple(name for name in head if name != "n")
    size = expansion.size()
    uses_n = "n" in free and "n" not in expansion.numbers and "n" not in (head or ())
    scalable = uses_n and not size and (counts or bool(items))
    unknown = {name for name in free if expansion.is_variable(name) or (name == "n" and not (scalable or size))}
    plain = [node for node in nodes if node.kind == "name" and node.text in unknown - expansion.numbers.keys()]
    variables.check_subscripts(items, plain)

    subscripts = set() if is_counted or uses_n else {int(item.parts[0].text) for item in items}
    if 0 in subscripts and head == (items[0].text,) and stored and first is None:  # θ_0 + θ_1 t_i, with t from 1
        head = context.variables = tuple(f"{items[0].text}{k}" for k in sorted(subscripts))
    listed: tuple[str, ...] = ()
    if items and (scalable or is_counted or (uses_n and size) or head == (items[0].text,)):
        vector = variables.only_vector(items, plain, head, is_fixed=bool(size))
        if head and size and len(head) > 1:
            entries = [f"{vector}{k + expansion.first}" for k in range(size)]
            listed = tuple(name for each in head for name in (entries if each == vector else [each]))
        return Meaning(expansion, body, listed, vector, size, scalable, first)
    if scalable:
        at = next(node.at for node in nodes if node.kind == "name" and node.text == "n")
        advice = 'Use x[i] for the variables, or give n a value on a line such as "n = 5".'
        candidates = [node for node in plain if node.text in expansion.met_an_array]
        problem = "n@ is the number of variables x[1], …, x[n], but none of them occurs."
        raise NeedsVector(f"{problem} {advice}", at, candidates, is_result=True)
    listed = variables.listed_variables(items, plain, context)
    if shadowed := next((name for name in listed if name in expansion.data), None):
        context.note(f"{quoted(shadowed)} is in the head, so it is a variable and not the column of data.")
    return Meaning(expansion, body, listed, None, size if uses_n else None, False, first)
