"""Tokens to a syntax tree, by recursive descent."""

from collections.abc import Sequence

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import ARRAY_FUNCTIONS, REDUCTIONS
from hcdhz.formula.read.grammar.comprehensions import clause
from hcdhz.formula.read.grammar.operators import Parser
from hcdhz.formula.read.names import Context, resolve
from hcdhz.formula.read.refusals import STRAY_END
from hcdhz.formula.read.tokens import Token
from hcdhz.formula.tree import CONDITIONS, END, LOOPS, Node

_OF_NUMBERS = {"number", "name", "item", "add", "neg", "mul", "div", "pow", "call", "cases", *LOOPS, *CONDITIONS}


def read_tree(tokens: list[Token], context: Context) -> Node:
    parser = Parser(resolve(tokens, context), context)
    tree = parser.argument(ranges=True)
    parser.finish()
    return tree


def read_clause(tokens: list[Token], context: Context) -> tuple[list[str], list[Node]]:
    """The head of a loop: its names, and what each runs over."""
    parser = Parser(resolve(tokens, context), context)
    _, names, arrays = clause(parser)
    parser.finish()
    return names, arrays


def read_closed(tokens: list[Token], constants: Sequence[str], variables: Sequence[str] = ()) -> Node:
    """An expression that may use these names and no others."""
    context = Context(constants, variables, closed=True)
    context.survey(tokens)
    return read_tree(tokens, context)


def without_vectors(tree: Node, where: str) -> Node:
    """The tree of a rule or of a start point's entry, in which every value is one number."""
    for node in tree.walk():
        if node.is_name(END):
            raise Refusal(STRAY_END, node.at)
        if node.kind not in _OF_NUMBERS or node.is_call(*REDUCTIONS, *ARRAY_FUNCTIONS):
            raise Refusal(f"A vector@ has no meaning in {where}", node.at)
    return tree
