"""A position in a list of tokens, and the refusal for a token that does not belong there."""

from abc import ABC, abstractmethod

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.read.names import Context
from hcdhz.formula.read.refusals import NO_CONSTRAINTS, constraint, decimal_comma, equation
from hcdhz.formula.read.tokens import COMPARISONS, Dialect, Token, partners
from hcdhz.formula.tree import Node


class Cursor:
    context: Context

    def __init__(self, tokens: list[Token]) -> None:
        end = tokens[-1].end if tokens else 0
        self._tokens = [*tokens, Token("end", "", end, end)]
        self._partners = partners(tokens)
        self._move_to(0)

    def _move_to(self, position: int) -> None:
        self._position, self.last, self.next = position, self._tokens[position - 1], self._tokens[position]

    @property
    def touching(self) -> bool:
        """Whether the next token follows the last with no space."""
        return self.next.at <= self.last.end

    @property
    def tight_comma(self) -> bool:
        """Whether a comma comes next that stands between digits, as in 0,5."""
        after = self.ahead(1)
        return self.next.kind == "," and self.last.kind == after.kind == "number" and self.last.end + 1 == after.at

    def ahead(self, count: int) -> Token:
        return self._tokens[min(self._position + count, len(self._tokens) - 1)]

    def kinds_ahead(self, count: int) -> list[str]:
        return [token.kind for token in self._tokens[self._position : self._position + count]]

    def put_subscript_before_power(self) -> None:
        r"""Reorder LaTeX's x^2_i and x^{2}_{i} as x_i^2."""
        start = self._position
        if self.next.kind == "^" and self.ahead(1).kind in ("number", "{"):
            middle = self._partners.get(start + 1, start + 1) + 1
            if self._tokens[middle].kind == "_" and self._tokens[middle + 1].kind in ("{", "number", "name"):
                end = self._partners.get(middle + 1, middle + 1) + 1
                self._tokens[start:end] = self._tokens[middle:end] + self._tokens[start:middle]
                self._partners = partners(self._tokens)
                self._move_to(start)

    def bracketed(self) -> list[Token]:
        """The tokens inside the bracket that comes next."""
        return self._tokens[self._position + 1 : self._partners[self._position]]

    def take(self) -> Token:
        if self.next.kind == "end":
            raise self.unexpected()
        self._move_to(self._position + 1)
        return self.last

    def take_digit(self) -> Token:
        r"""The first digit of the next number, as LaTeX reads \frac12."""
        token = self.next
        if len(token.text) == 1 or not token.text.isdecimal():
            return self.take()
        self.next = self._tokens[self._position] = token._replace(text=token.text[1:], at=token.at + 1)
        return token._replace(text=token.text[0])

    def accept(self, *kinds: str) -> Token | None:
        return self.take() if self.next.kind in kinds else None

    def accept_word(self, *words: str) -> Token | None:
        return self.take() if self.next.kind == "keyword" and self.next.text in words else None

    def expect(self, kind: str, advice: str = "") -> Token:
        if self.next.kind != kind:
            raise self.unexpected(advice)
        return self.take()

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.unexpected()

    def unexpected(self, advice: str = "") -> Refusal:
        token, last = self.next, self.last
        if token.kind == "end":
            advice = advice or "Complete it, or remove that."
            return Refusal(f"The formula stops short after {quoted(last.text)}@. {advice}", last.at)
        if self.tight_comma and not advice:
            return decimal_comma(last, self.ahead(1))
        if token.kind == "=" and self._position == 0:
            advice = "Remove it. Unlike in a spreadsheet, -x^2 is -(x^2) here and log is natural."
        if token.kind == "=" and self.context.in_program and self.context.dialect and not advice:
            return Refusal("I cannot follow an assignment@ inside an expression. Give it a line of its own.", token.at)
        if token.kind == "=" and not advice:
            return equation(token)
        if token.kind == "," and any(later.kind in COMPARISONS for later in self._tokens[self._position :]):
            return constraint(self.ahead(1).at)
        if token.kind in COMPARISONS:
            advice = NO_CONSTRAINTS
        if token.kind == "…" and not self.context.dialect:
            advice = "I do not guess what dots leave out: use a formula in i, as in sum(x[i]^2, i=1..n)."
        advice = advice or "Remove it, or add what is missing before it."
        return Refusal(f"I did not expect {quoted(token.text)}@. {advice}", token.at)


class Reader(Cursor, ABC):
    """What each part of the grammar may ask of the whole: to read an operand, of one of these extents."""

    @abstractmethod
    def argument(self, *, ranges: bool = False) -> Node: ...
    @abstractmethod
    def condition(self) -> Node: ...
    @abstractmethod
    def expression(self) -> Node: ...
    @abstractmethod
    def span(self, first: Node) -> Node: ...
    @abstractmethod
    def term(self) -> Node: ...
    @abstractmethod
    def power(self) -> Node: ...
    @abstractmethod
    def atom(self) -> Node: ...
    @abstractmethod
    def script(self) -> Node: ...
    @abstractmethod
    def formula(self, text: str, values: dict[str, Node], at: int) -> Node: ...
    @abstractmethod
    def factor_follows(self) -> bool: ...

    def listed(self, closer: str) -> list[Node]:
        """Arguments with commas between them, up to the end of a bracket that is open."""
        arguments: list[Node] = []
        while (not arguments and not self.context.dialect) or self.next.kind != closer:
            keyword = self.take() if self.context.dialect and self.kinds_ahead(2) == ["name", "="] else None
            if keyword:
                self.take()
            value = self.argument(ranges=True)
            arguments.append(Node("keyword", keyword.at, value, text=keyword.text) if keyword else value)
            if not self.accept(",", *[";"] * (self.context.dialect is Dialect.JULIA)):
                break
        self.expect(closer)
        return arguments
