"""A text's statements: the lines that define names, the helper functions, the head, and the formula itself."""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.functions import ARRAY_FUNCTIONS, REDUCTIONS
from hcdhz.formula.read.choice import formula_of, head_of, main_of
from hcdhz.formula.read.families import arrays_by_entries, ranges_after, with_numbered_entries, without_arguments
from hcdhz.formula.read.grammar import read_tree
from hcdhz.formula.read.lines import Assignment, lines_of
from hcdhz.formula.read.lists import mark_lists, mark_transposes
from hcdhz.formula.read.names import Context
from hcdhz.formula.read.program.dialects import code_tokens, dialect_of
from hcdhz.formula.read.program.evaluator import Evaluator
from hcdhz.formula.read.program.layout import code_lines, indented
from hcdhz.formula.read.program.objective import Program, read_program
from hcdhz.formula.read.program.scopes import Definition, shown
from hcdhz.formula.read.program.syntax import is_program, is_remark
from hcdhz.formula.read.refusals import defined_twice, equation, too_early
from hcdhz.formula.read.routines import Routine, names_in, routine_of
from hcdhz.formula.read.tokens import Dialect, Line, partners, plain, split, tokenize
from hcdhz.formula.read.wrappers import Source, unwrap
from hcdhz.formula.tree import END, LOOPS, NUMBERS, Node, call

_TYPESET = re.compile(r"\\[A-Za-z]|_[{,\]]|\w\|")  # what the tokens of code would part wrongly
# This matches the tokens' texts, parted by spaces.
_PYTHON_SIGN = re.compile(r"(?<!\S)(?:\*\*|range |len |\[ :|: [:\]]|(?<!end ): -|\[ 0 |\[ - \d+ :)")


@dataclass(frozen=True)
class Helper:
    parameters: tuple[str, ...]
    required: int
    defaults: dict[str, Node]
    body: Node

    def mentions(self) -> frozenset[str]:
        return self.body.mentions().union(*map(Node.mentions, self.defaults.values())) - {*self.parameters}


@dataclass(frozen=True)
class Statements:
    definitions: dict[str, Definition]
    helpers: dict[str, Helper]
    head: tuple[str, ...] | None
    body: Node
    unused: dict[str, Definition]  # the lines that have no effect
    sizes: dict[str, int]
    context: Context

    @property
    def trees(self) -> list[Node]:
        return [*(line.tree for line in self.definitions.values()), self.body]


def read_statements(text: str, data: Collection[str] = (), dimension: str = "n") -> Statements:
    """`data` are the names of arrays from outside the text."""
    text = plain(text)
    dialect, is_code = dialect_of(text)
    source = Source(text) if is_code else unwrap(text, has_remainders=bool(dialect))
    is_typeset = not is_code and _TYPESET.search(source.text)
    tokens = code_tokens(source.text, dialect) if dialect and not is_typeset else tokenize(source.text)
    partners(tokens)
    context = Context(dialect=dialect, dimension=dimension, notes=dict.fromkeys(source.notes))
    is_pythonic = not dialect and _PYTHON_SIGN.search(" ".join(token.text for token in tokens))
    context.like_python = dialect is Dialect.PYTHON or bool(is_pythonic)
    context.has_views = dialect is Dialect.PYTHON or "view" in text
    marked = mark_lists(tokens, has_data=bool(data), dialect=dialect, is_code=is_code)
    lines = code_lines(marked, dialect, text) if dialect and is_code else lines_of(marked)
    if not is_program(lines, dialect, is_code=is_code):
        return _declared([line for line in lines if not (dialect and is_remark(line))], source, context, data)
    return _followed(read_program(lines if is_code else indented(lines, text), context, data), tokens, source, context)


def _followed(program: Program, tokens: Line, source: Source, context: Context) -> Statements:
    """A program's statements. A name that the text itself uses, if only in a print, is not asked about."""
    evaluator, body, result, is_certain = program
    definitions, head = evaluator.definitions, tuple(context.variables) or None
    used = _reached(body.mentions() | {"n"}, {defined: line.tree.mentions() for defined, line in definitions.items()})
    lone = {shown(word) for word, count in Counter(word for word, _, _ in names_in(tokens)).items() if count == 1}
    lone = {word for word in lone if not word.startswith("self_")}  # others may use an attribute
    unused = {word: line for word, line in definitions.items() if word in lone and word not in used}
    for word, line in reversed(unused.items()):
        if evaluator.varies(line.tree) and line.tree.kind != "item" and not is_certain:
            raise _never_used(word, line, result)
        context.note(f"{word} is defined but not used.")
    definitions = {word: line for word, line in definitions.items() if word in used}
    context.constants, context.in_program = {*evaluator.definitions, *context.arrays}, False
    is_ours = context.counts_from == {0} or any(token.kind == ".." for token in tokens)  # MATLAB has no x[0]
    if context.dialect and (head or context.indices) and not (context.dialect is Dialect.MATLAB and is_ours):
        context.counts_from.add(evaluator.first)
    lengths = {
        size.parts[1].literal
        for tree in (body, *(line.tree for line in definitions.values()))
        for size in tree.walk()
        if size.text == "len" and size.parts[1:] and head and size.parts[0].is_name(head[0])
    }
    if lengths >= {1, 2}:
        raise Refusal("I cannot tell whether the point@ is a row or a column. Write numel(x) for its length.", body.at)
    return Statements(definitions, {}, head, body, unused, source.sizes | evaluator.sizes, context)


def _declared(lines: list[Line], source: Source, context: Context, data: Collection[str]) -> Statements:
    """Definitions as a paper gives them: each name has one meaning, and a head's variables are known on every line."""
    heads = [(line, routine_of(line, context.dialect)) for line in without_arguments(lines)]
    lines, routines = [line for line, head in heads if not head], [head for _, head in heads if head]
    if empty := next((routine for routine in routines if not routine.lines), None):
        raise Refusal("The formula is empty after its head@. Type the function to minimise.", empty.at)
    tokens = [token for line in lines for token in line]
    lines, arrays, routines = arrays_by_entries(with_numbered_entries(lines, routines), routines)
    main, routines = main_of(lines, arrays, routines)
    named, body, result = formula_of(lines, main, source.where)
    named += [Assignment(array.name, array.at, array.lines[0]) for array in arrays]
    named.sort(key=lambda line: line.at)
    head = head_of(main, named, data, context) if main else None

    context.variables, context.helpers = head or (), {routine.name for routine in routines}
    own = {line.name for line in named}
    context.arrays = {*data} - {*own, *context.variables, *context.helpers}
    context.constants = own | context.arrays
    inside = [line for routine in routines for line in routine.lines]
    context.survey([token for line in (*(line.right for line in named), *inside, body) for token in line])
    definitions = _definitions(named, {array.name: array for array in arrays}, context, source.where)
    helpers = {routine.name: _helper(routine, context) for routine in routines}
    tree = _read(body, context)
    if context.dialect:  # its lists and its library's constants mean what they mean there
        evaluator = Evaluator(context, context.constants)
        for defined, line in definitions.items():
            definitions[defined] = replace(line, tree=evaluator.resolved(line.tree))
            evaluator.define(defined, definitions[defined])
        helpers = {word: replace(helper, body=evaluator.resolved(helper.body)) for word, helper in helpers.items()}
        tree = evaluator.resolved(tree)
    trees = [tree, *(line.tree for line in definitions.values())]
    if result and result.name not in data and any(result.name in used.free for used in trees):
        raise equation(next(token for token in tokens if token.kind == "=" and token.at > result.at))
    unused = _unused(definitions, helpers, tree, result.name if result else "", context)
    used = {defined: line for defined, line in definitions.items() if defined not in unused}
    return Statements(used, helpers, head, tree, unused, source.sizes, context)


def _unused(
    definitions: dict[str, Definition], helpers: dict[str, Helper], body: Node, result: str, context: Context
) -> dict[str, Definition]:
    """The lines that have no effect. One that depends on a variable may be the real objective, so it is asked about."""
    mentions = {defined: line.tree.mentions() for defined, line in definitions.items()}
    mentions |= {defined: helper.mentions() for defined, helper in helpers.items()}
    used = _reached(body.mentions() | {"n"}, mentions)
    unused = {defined: line for defined, line in definitions.items() if defined not in used}
    for defined, line in reversed(unused.items()):
        variables = _reached(mentions[defined], mentions) - {*context.constants, *helpers, *NUMBERS, END, "n"}
        if variables and not line.tree.is_call("len"):
            raise _never_used(defined, line, result)
        context.note(f"{defined} is defined but not used.")
    return unused


def _never_used(defined: str, line: Definition, result: str) -> Refusal:
    other = quoted(result) if result else "the formula"
    problem = f"{quoted(defined)}@ is defined and never used. Which is the objective, {quoted(defined)} or {other}?"
    return Refusal(f"{problem} Keep only that one: its gradient is found for you.", line.at)


def _reached(names: frozenset[str], mentions: dict[str, frozenset[str]]) -> set[str]:
    found, waiting = set(names), list(names)
    while waiting:
        new = mentions.get(waiting.pop(), frozenset()) - found
        found |= new
        waiting += new
    return found


def _read(line: Line, context: Context) -> Node:
    return read_tree(mark_transposes(line, {*context.constants, *context.variables}), context)


def _definitions(
    named: list[Assignment], arrays: dict[str, Routine], context: Context, where: int | None
) -> dict[str, Definition]:
    definitions: dict[str, Definition] = {}
    for defined, at, right in named:
        if defined in definitions or defined in context.variables or defined in context.helpers:
            raise defined_twice(defined, at)
        tree = _entries(arrays[defined], context) if defined in arrays else _read(right, context)
        definitions[defined] = Definition(tree, at, right[0].at, right[-1].end)
        _classify(defined, tree, context)
    if where or any(defined in arrays for defined in definitions):
        needs = {defined: sorted(line.tree.mentions() & definitions.keys()) for defined, line in definitions.items()}
        with suppress(CycleError):  # refused below
            definitions = {defined: definitions[defined] for defined in TopologicalSorter(needs).static_order()}
    waiting = set(definitions)
    for defined, line in definitions.items():
        if early := waiting & line.tree.mentions():
            node = next(node for node in line.tree.walk() if node.kind in ("name", "item") and node.text in early)
            raise too_early(node)
        waiting.remove(defined)
    return definitions


def _classify(defined: str, tree: Node, context: Context) -> None:
    """Tell the grammar whether a bracket after this name can be a subscript: b(2) is, but a(2) is a product."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if node.kind in LOOPS or (node.kind == "call" and node.text in REDUCTIONS and node.text != "dot"):
            continue
        if node.kind in ("list", "stack", "range", "all", "each") or (
            (node.kind == "call" and node.text in ARRAY_FUNCTIONS)
            or (node.kind == "name" and node.text in context.arrays)
        ):
            context.arrays.add(defined)
        elif node.kind == "name" and node.text not in {"n", *NUMBERS, *context.constants} - context.abbreviations:
            context.abbreviations.add(defined)
        waiting += node.parts


def _within(context: Context, parameters: Collection[str], own: Collection[str] = ()) -> Context:
    """The context inside a function, whose names hide those outside. The notes and indices are shared."""
    return replace(
        context,
        constants={*context.constants} - {*parameters} | {*own},
        variables=(*context.variables, *parameters),
        arrays=context.arrays - {*parameters, *own},
        abbreviations=set(context.abbreviations),
    )


def _entries(array: Routine, context: Context) -> Node:
    """A[i, j] = … as nested comprehensions. An index with no range written runs over the entries of x."""
    context.indices.update(array.parameters)
    inner = _within(context, (), array.parameters)
    ranges = {run[0].text: run for run in ranges_after(array)}
    if stray := ranges.keys() - {*array.parameters}:
        raise Refusal(f"{quoted(min(stray))}@ is not an index of {array.name}.", ranges[min(stray)][0].at)
    tree = _read(split(array.lines[0], ",")[0] if ranges else array.lines[0], inner)
    for index in reversed(array.parameters):
        span = call("indices", array.at)
        if index in ranges:
            span = _read(ranges[index][2:], context)
            if span.kind != "range" or span.parts[0].literal not in (0, 1):
                raise Refusal(f"The range of {index}@ must begin at the first index: write {index}=1..m.", span.at)
            context.counts_from.add(int(span.parts[0].literal == 1))
        tree = Node("each", array.at, tree, span, text=index)
    return tree


def _helper(routine: Routine, context: Context) -> Helper:
    inner = _within(context, routine.parameters)
    defaults = {default.name: _read(default.right, inner) for default in routine.defaults}
    return Helper(
        tuple(routine.parameters), len(routine.parameters) - len(defaults), defaults, _read(routine.lines[0], inner)
    )
