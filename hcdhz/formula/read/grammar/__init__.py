"""Tokens to a syntax tree, by recursive descent."""

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import ARRAY_FUNCTIONS, REDUCTIONS
from hcdhz.formula.read.grammar.comprehensions import clause
from hcdhz.formula.read.grammar.operators import Parser
from hcdhz.formula.read.names import Context, resolve
from hcdhz.formula.read.tokens import Token
from hcdhz.formula.tree import Node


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


def read_expression(tokens: list[Token], context: Context) -> Node:
    return without_vectors(read_tree(tokens, context))


def without_vectors(tree: Node) -> Node:
    """The tree of a rule, in which every value is one number."""
    for node in tree.walk():
        if node.kind in ("list", "stack", "range", "each", "transpose", "entry") or (
            node.kind == "call" and (node.text in REDUCTIONS or node.text in ARRAY_FUNCTIONS)
        ):
            raise Refusal("A vector@ has no meaning in a rule: each name there is one number.", node.at)
    return tree
