"""The tightest part of the grammar: numbers, names, brackets, bars and lists, and what may follow them."""

import math
from abc import ABC

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.functions import ARRAY_FUNCTIONS, SPELLINGS
from hcdhz.formula.read.grammar import calls, comprehensions, elementary, subscripts, sums
from hcdhz.formula.read.grammar.conditions import Conditions
from hcdhz.formula.read.tokens import CASES, CLOSERS, LIST, MATRIX, Dialect, Token
from hcdhz.formula.tree import END, Node, Times, call, compare, joined, name, number, plus

STARTS_FACTOR = frozenset({"number", "name", "function", "frac", "√", "∛", "∑", "∏", *CLOSERS})
_FENCES = {"|": "abs", "|(": "abs", "⌊": "floor", "⌈": "ceil"}


class Atoms(Conditions, ABC):
    def factor_follows(self) -> bool:
        kind = self.next.kind
        return kind in STARTS_FACTOR or (kind in ("|", "‖") and kind != self._fence)

    def atom(self) -> Node:
        kind = self.next.kind
        if kind == "keyword" and self.next.text == "end":
            self.context.counts_from.add(1)
            return name(END, self.take().at)
        if kind == "~":  # Python's "not" and R's ! take a whole comparison
            token = self.take()
            is_wide = token.text == "not" or self.context.dialect is Dialect.R
            return compare("=", joined("and", self._comparisons()) if is_wide else self.power(), number(0, token.at))
        if self.context.dialect is Dialect.R and (word := self.accept_word("if")):
            _, condition, _, chosen = self.expect("("), self.condition(), self.expect(")"), self.argument()
            if not self.accept_word("else"):
                raise self.unexpected('An "if" that gives a value needs its "else".')
            return Node("cases", word.at, condition, chosen, self.argument())
        if kind == "<":
            at = self.take().at
            left, _, right = self.expression(), self.expect(",", "An inner product is <u, v>."), self.expression()
            self.expect(">")
            return call("dot", at, left, right)
        if kind not in STARTS_FACTOR and kind not in ("|", "‖"):
            raise self.unexpected()
        token = self.take()
        match kind:
            case "number":
                return _number(token)
            case "name":
                return subscripts.variable(self, token)
            case "function":
                return calls.function(self, token)
            case "∑" | "∏" if self.next.kind == "(":
                return calls.function(self, token._replace(text="sum" if kind == "∑" else "prod"))
            case "∑" | "∏":
                return sums.big_operator(self, token)
            case "√" | "∛":
                return elementary.radical(self, token)
            case "frac":
                return Node("div", token.at, self.script(digit=True), self.script(digit=True))
            case "⟨":
                return elementary.on_arrays("dot", token.at, self.listed("⟩"))
        if kind in (LIST, MATRIX, CASES):
            return self._cases(token) if kind == CASES else self._list(token)
        outer, self._fence = self._fence, kind
        inside = self.expression()
        if kind in ("(", "[", "{"):
            inside = self._conditional(self.span(inside))
        self._fence = outer
        if kind in ("|", "‖") and self.next.kind == "end":
            raise Refusal(f'The bar "{kind}"@ is never closed. Close it, or write abs(…).', token.at)
        if kind == "(" and self.next.text == "for":
            inside = comprehensions.comprehension(self, inside)
        if kind == "(" and self.next.kind == "," and (self.context.dialect or not self.tight_comma):
            return Node("list", token.at, inside, *(self.listed(")") if self.take() else ()))
        self.expect(CLOSERS.get(kind, kind))
        if kind == "[" and not token.marked and self._could_be_columns(inside):
            raise Refusal("The bracket@ could hold a product or columns. Write .* or a comma between them.", token.at)
        if kind[0] == "‖":
            return self._norm(token, inside)
        if kind == "|" and inside.is_call("abs") and inside.at == token.end:
            return self._norm(token, inside.parts[0])  # ||x||
        return call(_FENCES[kind], token.at, inside) if kind in _FENCES else inside

    def _could_be_columns(self, inside: Node) -> bool:
        is_spaced = inside.kind == "mul" and set(inside.text) == {Times.UNWRITTEN}
        return is_spaced and all(
            part.free & self.context.arrays or part.text in ARRAY_FUNCTIONS for part in inside.parts
        )

    def _norm(self, opener: Token, inside: Node) -> Node:
        self.put_subscript_before_power()
        return call("norm", opener.at, inside, *([self.script()] if self.accept("_") else []))

    def _list(self, opener: Token) -> Node:
        """Its entries are parted by "," and its rows by ";", however they were typed."""
        if self.accept("]"):
            return Node("list", opener.at)
        rows = [[self.argument(ranges=True)]]
        if self.next.text == "for":
            listed = comprehensions.comprehension(self, rows[0][0])
            self.expect("]")
            return listed
        while (separator := self.accept(",", ";")) and self.next.kind != "]":
            if separator.kind == ";":
                rows.append([])
            rows[-1].append(self.argument(ranges=True))
        self.expect(CLOSERS[opener.kind])
        if len(rows) == 1:
            return Node("list", opener.at, *rows[0])
        return Node("stack", opener.at, *(row[0] if len(row) == 1 else Node("list", row[0].at, *row) for row in rows))

    def script(self, *, digit: bool = False) -> Node:
        r"""What follows _ or \frac: one number, one name, or a bracket."""
        if self.next.kind == "number":
            return _number(self.take_digit() if digit else self.take())
        if self.next.kind == "name":
            token = self.take()
            return name(token.text, token.at)
        if self.next.kind not in ("{", "("):
            raise self.unexpected("Put this part in braces: {…}.")
        return self.atom()

    def _with_suffixes(self, node: Node) -> Node:
        """Transposes, NumPy's methods, subscripts after a bracket, and the positive part."""
        while True:
            at = self.next.at
            if self.accept("'"):
                node = Node("transpose", at, node)
            elif method := self.accept("method"):
                node = self._method(node, method)
            elif self.next.kind == "[" and self.touching and not self.next.marked and self._may_be_array(node):
                indices = subscripts.bracketed(self)
                if node.kind == "shape":
                    node = call("len", at, *node.parts, plus(indices[0], by=self.context.like_python))
                else:
                    node = Node("entry", node.at, node, *indices)
            elif self._positive_part():
                self.context.note("A raised or lowered + is the positive part: u⁺ is max(u, 0).")
                node = call("max", at, node, number(0, at))
            elif self.next.kind == "_" and self.last.kind in (")", "]") and self._may_be_array(node):
                node = Node("entry", self.take().at, node, self.script())
            else:
                return node

    def _may_be_array(self, node: Node) -> bool:
        """Without arrays, (x + 1)[y + 1] is a product."""
        if node.kind == "shape" or (self.context.in_program and self.context.dialect):
            return node.kind != "number"
        if self.context.dialect and self.last.kind in (")", "]", "'"):
            return node.kind != "item" or node.text in self.context.arrays or node.parts[0].kind == "range"
        return bool(node.mentions() & self.context.arrays) or node.kind in ("list", "stack")

    def _positive_part(self) -> bool:
        """Take ^+, _+ or ^{+}. The + in x^+2 and x^+y is only a sign."""
        if self.next.kind not in ("^", "_") or self.next.text[0] in "*." or self.ahead(1).at > self.next.end:
            return False
        kinds = self.kinds_ahead(4)
        is_braced = kinds[1:] in (["{", "+", "}"], ["{", "-", "}"])
        sign, operand = self.ahead(1 + is_braced), self.ahead(2)
        is_suffix = is_braced or (operand.kind not in STARTS_FACTOR and not (operand.kind == "|" != self._fence))
        is_suffix &= is_braced or operand.kind not in ("+", "-") or operand.at > sign.end or sign.kind == "+"
        if sign.kind == "-" and is_suffix:
            raise Refusal("The negative part@ has two conventions. Write max(-u, 0) or min(u, 0).", self.next.at)
        if sign.kind != "+" or not (
            is_suffix or kinds[0] == "_" or (operand.at > sign.end and operand.kind != "number")
        ):
            return False
        for _ in range(4 if is_braced else 2):
            self.take()
        return True

    def _method(self, array: Node, method: Token) -> Node:
        self.context.counts_from.add(0)
        if method.text == ".size":
            return call("len", method.at, call("flatten", method.at, array))
        if method.text == ".shape":
            return Node("shape", method.at, array)
        self.expect("(")
        arguments = [] if self.accept(")") else self.listed(")")
        if method.text in (".copy", ".item", ".squeeze", ".tolist"):
            if arguments and method.text == ".item":
                return Node("entry", method.at, call("flatten", method.at, array), *arguments)
            kind = {".tolist": "join", ".squeeze": "squeeze"}.get(method.text)
            return Node(kind, method.at, array) if kind else array
        plain = [part.parts[0] if (part.kind, part.text) == ("keyword", "axis") else part for part in arguments]
        return elementary.on_arrays(SPELLINGS[method.text[1:]], method.at, [array, *plain])


def _number(token: Token) -> Node:
    value = float(token.text)
    if math.isinf(value) and token.text != "inf":
        raise Refusal(f"The number {quoted(token.text)}@ is too large: the limit is about 1e308.", token.at)
    if value == 0 and token.text.lower().partition("e")[0].strip("0."):
        raise Refusal(f"The number {quoted(token.text)}@ is too small: it would be taken for 0.", token.at)
    return Node("number", token.at, text=token.text)
