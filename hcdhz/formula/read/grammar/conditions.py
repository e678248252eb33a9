"""The loosest part of the grammar: ranges, comparisons, "and", "or", and the ways to write cases."""

from abc import ABC

from hcdhz.formula.errors import Refusal
from hcdhz.formula.read.cursor import Reader
from hcdhz.formula.read.refusals import COMPARES_NOTHING
from hcdhz.formula.read.tokens import COMPARISONS, Dialect, Token
from hcdhz.formula.tree import CONDITIONS, Node, joined, number


class Conditions(Reader, ABC):
    _fence = ""  # the innermost open bracket or bar

    def argument(self, *, ranges: bool = False) -> Node:
        """An expression inside a bracket that the caller has opened."""
        outer, self._fence = self._fence, ""
        inside = self.expression()
        inside = self._conditional(self.span(inside) if ranges else inside)
        self._fence = outer
        return inside

    def span(self, first: Node) -> Node:
        """first:last or first:step:last, if a colon follows."""
        if not (sign := self.accept(":", "..")):
            return first
        step, last = number(1, sign.at), self.expression()
        if self.accept(":"):
            step, last = last, self.expression()
        return Node("range", first.at, first, last, step)

    def _conditional(self, node: Node) -> Node:
        """What may follow an expression: the rest of a condition, "if c else b", or "? a : b"."""
        is_or = self.next.kind == "|" and node.kind in CONDITIONS
        if is_or or self.next.kind in (*COMPARISONS, "&") or self.next.text in ("and", "or"):
            node = self.condition(node)
        if (node.kind in CONDITIONS or self.context.dialect) and (mark := self.accept("?")):
            chosen, _ = self.argument(), self.expect(":", "Write it like x > 0 ? a : b.")
            return Node("cases", mark.at, node, chosen, self.argument())
        parts = []
        while self.accept_word("if"):
            parts += [self.condition(), node]
            if not self.accept_word("else"):
                raise self.unexpected('An "if" needs its "else": a if x > 0 else b.')
            node = self.expression()
        return Node("cases", parts[1].at, *parts, node) if parts else node

    def condition(self, first: Node | None = None, equals: str = "==") -> Node:
        """Comparisons, perhaps in a chain such as 0 < x < 1, joined by "and" and "or"."""
        alternatives = [self._comparisons(first, equals)]
        while True:
            if self.accept_word("or") or self.accept("|"):
                alternatives.append([])
            elif not (self.accept_word("and") or self.accept("&")):
                return joined("or", [joined("and", conditions) for conditions in alternatives])
            alternatives[-1] += self._comparisons(None, equals)

    def _comparisons(self, first: Node | None = None, equals: str = "==") -> list[Node]:
        left, chain = first or self.expression(), []
        while sign := self.accept(*COMPARISONS, equals):
            right = self.expression()
            chain.append(Node("compare", sign.at, left, right, text=sign.kind.replace("==", "=")))
            left = right
        if self.context.dialect is Dialect.MATLAB and chain[1:]:
            raise Refusal("In MATLAB a < x < b@ is (a < x) < b. Write a < x && x < b.", chain[1].at)
        if not (chain or self.context.dialect or left.kind in (*CONDITIONS, "name", "item")):
            raise Refusal(COMPARES_NOTHING, left.at)
        return chain or [left]

    def _cases(self, opener: Token) -> Node:
        r"""The rows of \begin{cases}, each a value and its condition."""
        outer, self._fence = self._fence, ""
        parts: list[Node] = []
        while len(parts) % 2 == 0 and self.next.kind != "end}":
            value = self.expression()
            while self.accept(",", "&", ":") or self.accept_word("if", "for"):
                pass
            if not (self.accept_word("otherwise", "else") or self.next.kind == "end}"):
                parts.append(self.condition(equals="="))
            parts.append(value)
            while self.accept(",", ";"):
                pass
        self._fence = outer
        self.expect("end}", 'The row with "otherwise" comes last.')
        if len(parts) < 2:
            raise Refusal(r"The cases@ need rows such as x^2 & \text{if } x > 0.", opener.at)
        return Node("cases", opener.at, *parts)
