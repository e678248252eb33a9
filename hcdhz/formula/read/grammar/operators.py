"""Sums, products with or without a sign, quotients and powers, with each dialect's precedence."""

from hcdhz.formula.errors import MAX_NESTING, TOO_DEEP, Refusal
from hcdhz.formula.functions import SPELLINGS
from hcdhz.formula.read.grammar import sums
from hcdhz.formula.read.grammar.atoms import Atoms
from hcdhz.formula.read.idioms import KINDS_OF_NODE
from hcdhz.formula.read.names import LIBRARY_MARK, Context, resolve
from hcdhz.formula.read.tokens import Dialect, Token, tokenize
from hcdhz.formula.tree import CONDITIONS, LOOPS, Node, Times, name, number, product, written_out

_TIMES = {
    **dict.fromkeys(("·", r"\cdot"), Times.DOT),
    **dict.fromkeys((".*", "⊙", "∘", r"\odot", r"\circ"), Times.ENTRYWISE),
    **dict.fromkeys(("@", "%*%"), Times.MATRIX),
}
_TIGHT: dict[Dialect | None, tuple[str, ...]] = {Dialect.R: ("@", "%"), Dialect.JULIA: ("//",)}
_DIVISIONS = {"%": "mod(a, b)", "%%": "mod(a, b)", "//": "floor(a./b)", "%/%": "floor(a./b)"}
_JULIAS_DIVISIONS = {"//": "a./b", "%": "sign(a).*mod(abs(a), abs(b))", "÷": "sign(a./b).*floor(abs(a./b))"}
_JULIAS_DENOMINATOR = "In Julia 1/2x is 1/(2x). Put brackets round the denominator@."


class Parser(Atoms):
    def __init__(self, tokens: list[Token], context: Context) -> None:
        super().__init__(tokens)
        self.context = context
        self._depth = 0

    def formula(self, text: str, values: dict[str, Node], at: int) -> Node:
        """A formula of our own in the names of `values`, as if it stood at this place."""
        context = Context(variables=values, helpers=KINDS_OF_NODE, dialect=Dialect.MATLAB, in_program=True)
        tokens = [token._replace(at=at, end=at) for token in resolve(tokenize(text), context)]
        tree = Parser(tokens, context).argument(ranges=True)
        return written_out(_with_kinds(tree), values | {"pi": name(LIBRARY_MARK + "pi", at)})

    def expression(self) -> Node:
        opens_sum = self.kinds_ahead(2) in (["∑", "_"], ["∑", "^"])
        terms = [self.term()]
        while sign := self.accept("+", "-"):
            term = self.term()
            terms.append(Node("neg", sign.at, term) if sign.kind == "-" else term)
        if len(terms) == 1:
            return terms[0]
        return (self._widened_sum(*terms) if opens_sum else None) or Node("add", terms[0].at, *terms)

    def _widened_sum(self, loop: Node, *rest: Node) -> Node | None:
        r"""\sum_i x_i^2 + x_i as one sum, if every later term uses i and no other sum could supply it."""
        loops = sum(token.kind in ("∑", "∏") or SPELLINGS.get(token.text) in LOOPS for token in self._tokens)
        if loop.kind != "sum" or loops > 1 or not all(loop.text in term.free for term in rest):
            return None
        self.context.notes.pop(sums.REACH_OF_A_SUM, None)
        self.context.note(f"∑ takes in the terms after it, since each of them uses {loop.text}.")
        low, high, first = loop.parts
        return loop.with_parts(low, high, Node("add", first.at, first, *rest))

    def term(self) -> Node:
        at, negative = self.next.at, self._minus()
        first = self._factor(negative)
        negative &= first.kind == "neg"
        factors, signs = [first.parts[0] if negative else first], ""
        divided = False
        while (sign := self.accept("*", "/", "@", "%")) or self.factor_follows():
            if sign and sign.kind == "%":
                top = _negated(negative, product(factors, signs))
                factors, signs, negative = [self._divided(top, sign, self._factor(self._minus()))], "", False
                continue
            if not sign and self.next.kind == "|" and factors[-1].kind in CONDITIONS:
                break  # SymPy's "or"
            if not sign:
                self._check_unwritten_product()
                if divided and self.context.dialect is Dialect.JULIA and self.touching:
                    raise Refusal(_JULIAS_DENOMINATOR, self.last.at)
                if divided and not (self.context.arrays or "'" in self.kinds_ahead(2)):
                    self.context.note("A product after / is not in the denominator: 1/2x is (1/2)·x. Write 1/(2x).")
            factor = self._factor(self._minus())
            divided = sign is not None and sign.kind == "/"
            if sign and divided:
                factors, signs = [Node("div", sign.at, product(factors, signs), factor, text=_entrywise(sign))], ""
            else:
                factors.append(factor)
                signs += _TIMES.get(sign.text, Times.STAR) if sign else Times.UNWRITTEN
        return Node("neg", at, product(factors, signs)) if negative else product(factors, signs)

    def _factor(self, negative: bool) -> Node:
        """R's %*% and %%, and Julia's //, bind more tightly than * and /."""
        node = self._operand(negative)
        while sign := self.accept(*_TIGHT.get(self.context.dialect, ())):
            other = self._operand(self._minus())
            node = product([node, other], Times.MATRIX) if sign.kind == "@" else self._divided(node, sign, other)
        return node

    def _operand(self, negative: bool) -> Node:
        """R's : binds more tightly still."""
        node = _negated(negative, self.power())
        if self.context.dialect is not Dialect.R or not (sign := self.accept(":")):
            return node
        last = _negated(self._minus(), self.power())
        if self.kinds_ahead(3) in (["-", "number", "]"], ["+", "number", "]"]):
            raise Refusal("In R the range@ binds before + and *: 1:n-1 is (1:n) - 1. Add brackets.", sign.at)
        return Node("range", node.at, node, last, number(1, sign.at))

    def _divided(self, top: Node, sign: Token, bottom: Node) -> Node:
        is_julia = self.context.dialect is Dialect.JULIA
        if is_julia and self.touching and self.factor_follows():
            raise Refusal(_JULIAS_DENOMINATOR, self.last.at)
        text = (_JULIAS_DIVISIONS if is_julia else _DIVISIONS)[sign.text.strip(".")]
        return self.formula(text, {"a": top, "b": bottom}, sign.at)

    def _check_unwritten_product(self) -> None:
        """A number after a factor is more often a lost power, or a broken number, than a product."""
        if self.next.kind == "number":
            digits = self.next.text[:20]
            advice = f"Write *{digits} for a product or ^{digits} for a power, and no space inside a number."
            raise Refusal(f"The number {digits}@ has no operator before it. {advice}", self.next.at)
        if self.kinds_ahead(4) == ["(", "number", ")", "end"] and not self.touching:
            raise Refusal("The bracket@ looks like an equation's number. Remove it, or put * before it.", self.next.at)
        if self.kinds_ahead(2) in (["|", "+"], ["|", "-"]):
            raise Refusal("The bar@ could open or close an absolute value. Write abs(…) instead.", self.next.at)

    def _minus(self) -> bool:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign.kind == "-"
        return negative

    def power(self) -> Node:
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            raise Refusal(TOO_DEEP, self.next.at)
        node = self._with_suffixes(self.atom())
        if sign := self.accept("^"):
            if node.kind == "name" and self.kinds_ahead(5) == ["{", "(", "number", ")", "}"]:
                raise Refusal("The superscript@ could be a power or a label. Write x^2 or x_2.", sign.at)
            negative, is_bracketed = self._minus(), self.next.kind in ("(", "{")
            exponent = _negated(negative, self.power())
            self._check_dialect_of_power(exponent, is_bracketed=is_bracketed)
            if self.last.kind in ("number", "name"):
                self._note_reach(node, exponent)
            if sign.text == "^" and self.context.dialect is Dialect.PYTHON:
                self.context.note("^ is read as a power, which Python itself writes as **.")
            node = Node("pow", sign.at, node, exponent, text=_entrywise(sign))
        self._depth -= 1
        return node

    def _check_dialect_of_power(self, exponent: Node, *, is_bracketed: bool) -> None:
        """MATLAB takes a^b^c from the left, and in Julia 2^2x is 2^(2x)."""
        dialect, top = self.context.dialect, exponent.parts[0] if exponent.kind == "neg" else exponent
        is_chain = dialect is Dialect.MATLAB and top.kind == "pow" and not (is_bracketed and self.last.kind == ")")
        if is_chain or (dialect is Dialect.JULIA and top.kind == "number" and self.touching and self.factor_follows()):
            raise Refusal("How far the exponent@ reaches depends on the language. Add brackets.", exponent.at)

    def _note_reach(self, base: Node, exponent: Node) -> None:
        """Say how far an exponent without brackets reaches, where the writer may have meant more."""
        is_monomial = base.kind != "number" and base.text != "e" and exponent.kind == "number"
        if self.touching and self.next.kind == "name" and not is_monomial:
            self.context.note("An exponent is one number or name: e^2x is e²·x. Write e^(2x) for more.")
        if self.next.kind == "/" and (exponent.literal == 1 or not is_monomial):
            self.context.note("An exponent ends at /: x^1/2 is x¹ divided by 2. Write x^(1/2) for more.")
        if exponent.kind == "pow":
            self.context.note("Powers are taken from the right: a^b^c is a^(b^c).")


def _with_kinds(tree: Node) -> Node:
    parts = map(_with_kinds, tree.parts)
    return Node(tree.text, tree.at, *parts) if tree.kind == "helper" else tree.with_parts(*parts)


def _entrywise(sign: Token) -> str:
    """The mark of a power or a division that is written for each entry: .^, ** or ./."""
    return Times.ENTRYWISE if sign.text[0] in ".*" else ""


def _negated(negative: bool, node: Node) -> Node:
    return Node("neg", node.at, node) if negative else node
