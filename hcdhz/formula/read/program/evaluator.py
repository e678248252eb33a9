"""Following statements in their order, with formulas for values. Nothing is executed, and no loop is run over n."""

import re

from hcdhz.formula.errors import Refusal, quoted
from hcdhz.formula.functions import SPELLINGS
from hcdhz.formula.read.grammar.calls import matched
from hcdhz.formula.read.lines import Assignment
from hcdhz.formula.read.program.loops import Loops
from hcdhz.formula.read.program.scopes import Binding, Closure, Scope, Value
from hcdhz.formula.read.program.syntax import USE_YOUR_OWN_CODE, Kind, Statement, assigned, spelled, walk
from hcdhz.formula.read.refusals import recursion, second_formula
from hcdhz.formula.read.routines import words_in
from hcdhz.formula.read.tokens import Dialect, Line, Token, partners, split
from hcdhz.formula.tree import Node, compare, joined, number

_CHECKS = re.compile(r"(?i)check|valid|assert|verif|ensure|warn|log(?:ging|ger)?\.|seed")
_RESHAPED = re.compile(
    r"@ (?:'|\( : \)(?: ')?|\[ (?:None|newaxis) , : \])"
    r"|(?:@ \.reshape \(|(?:reshape|(?:as\.)?matrix|t|transpose|atleast_2d|(?:as)?array|expand_dims) \( @(?= [,)]))"
    r"(?: (?:[-,=\[\]()01]|nrow|ncol|axis))*"
)
_NOT_FINITE = re.compile(
    r"(?:(?:(?:any |\( )*is(?:nan|inf|\.nan?) \( @|(?:[!~]|not) (?:all |\( )*is\.?finite \( @)(?: \))+(?: or |$))+"
)
_ONE_CONDITION = "The condition@ is an array, but must be one comparison. Use any(…) or all(…)."


class Evaluator(Loops):
    main: Statement | None = None
    _calling: tuple[Statement, ...] = ()

    def follow(self, script: list[Statement]) -> None:
        """The statements outside every function. A class's __init__ is among them, with its defaults."""
        self.scope.assignments = assigned(script)
        self._hoist(script)
        for statement in script:
            if statement.routine and statement.routine.name == "__init__":
                self._defaults(statement.routine.defaults)
                self.run(statement.body)
            elif not self.run([statement]):
                raise Refusal(f'The "{statement.word.text}"@ ends the text early. Remove it.', statement.word.at)

    def run(self, block: list[Statement]) -> bool:
        """Follow a block, and tell whether what comes after it can be reached."""
        for position, statement in enumerate(block, start=1):
            self.spend(1, statement.word.at)
            match statement.kind:
                case Kind.RETURN:
                    if block[position:] and block[position].kind is Kind.EXPRESSION:
                        raise second_formula(block[position].line)
                    self.scope.exits.append((list(self.scope.path), self._returned(statement.line, statement.word.at)))
                    return False
                case Kind.RAISE | Kind.CONTINUE:
                    return statement.kind is Kind.CONTINUE
                case Kind.IF if _continues([statement]):  # the rest of the pass belongs to each branch
                    return self._if(
                        statement, statement.body + block[position:], statement.otherwise + block[position:]
                    )
                case Kind.IF if not self._if(statement, statement.body, statement.otherwise):
                    return False
                case Kind.FOR:
                    with self.refusing_later(statement):
                        if not self.loop(statement):
                            return False
                case Kind.ASSIGN:
                    with self.refusing_later(statement):
                        self.assign(statement)
                case Kind.OTHER | Kind.BREAK:
                    with self.refusing_later(statement):
                        raise _not_followed(statement.word)
                case Kind.DEFINE:
                    self._define(statement)
                case Kind.EXPRESSION:
                    self._effects(statement.line)
        return True

    def _effects(self, line: Line) -> None:
        """A call whose value is dropped checks or prints something, unless the language lets it change an array."""
        word = line[0].text
        if self.scope.function and self.dialect and split(line, "=", "->")[1:]:
            raise Refusal(
                "I cannot follow this kind of assignment@. Give each name a line such as a = x[1].", line[0].at
            )
        if not self.dialect or word.lower() in SPELLINGS or (line[1:] and partners(line).get(1) != len(line) - 1):
            raise second_formula(line)
        if word in ("eval", "evalc", "exec", "assign", "assignin", "load", "source", "include"):
            raise _not_followed(line[0])
        if isinstance(closure := self.scope.find(word), Closure):
            self._share(closure)
        problem = f"I cannot tell what {quoted(word)}@ changes. Remove the line if it changes nothing."
        is_unknown = self.dialect is Dialect.PYTHON and not (closure or _CHECKS.search(word))
        self.spoil(line, Refusal(problem, line[0].at), is_wholly=is_unknown)

    def _if(self, statement: Statement, body: list[Statement], otherwise: list[Statement]) -> bool:
        scope, at = self.scope, statement.word.at
        is_refused = _raises(body) or self._asks_if_not_finite(statement.line)
        if is_refused or _raises(otherwise):
            self.context.note("A check of the arguments is left out.")
            return self.run(otherwise if is_refused else body)
        condition: Node | None = None
        if not all(map(self._is_idle, walk(body + otherwise))):
            with self.refusing_later(Statement(Kind.IF, statement.word, statement.line, [], body, otherwise)):
                condition = self.value(statement.line or [statement.word]).tree
        if not condition:
            return True
        if (truth := self.constant(condition)) is not None:
            return self.run(body if truth else otherwise)
        if not self.is_single(condition):
            condition = Node("single", at, condition, text=_ONE_CONDITION)
        before, ends = scope.names, []
        for branch, taken in ((body, condition), (otherwise, compare("=", condition, number(0, at)))):
            scope.names, scope.path, self.branches = dict(before), [*scope.path, taken], self.branches + 1
            try:
                ends += [scope.names] if self.run(branch) else []
            finally:
                scope.path, self.branches = scope.path[:-1], self.branches - 1
        scope.names = ends[0] if len(ends) == 1 else dict(before)
        for word in ends[0] | ends[1] if ends[1:] else ():
            self._merge(word, condition, *(end.get(word) or scope.find(word) for end in ends))
        return bool(ends)

    def _asks_if_not_finite(self, condition: Line) -> bool:
        """The point always is finite."""
        words = filter(self._names_the_point, words_in([condition]))
        return any(_NOT_FINITE.fullmatch(spelled(condition, word)) for word in words)

    def _names_the_point(self, word: str) -> bool:
        return isinstance(value := self.scope.find(word), Value) and self.is_the_point(value.tree)

    def _is_idle(self, statement: Statement) -> bool:
        """Whether it only prints, or only turns the point into a row or a column."""
        if statement.kind is not Kind.ASSIGN or statement.targets[0][1:] or statement.word.kind != "=":
            return statement.kind in (Kind.REMARK, Kind.IF)
        word = statement.names[0]
        return self._names_the_point(word) and bool(_RESHAPED.fullmatch(spelled(statement.line, word)))

    def _merge(self, word: str, condition: Node, chosen: Binding | None, other: Binding | None) -> None:
        """A name's value after both branches. Where it was given none, f is not defined."""
        at, values = condition.at, [each for each in (chosen, other) if isinstance(each, Value)]
        if chosen and chosen is other:
            self.scope.names[word] = chosen
        elif len(values) < bool(chosen) + bool(other):
            unclear = Refusal(f"The condition@ chooses between functions called {quoted(word)}. Keep one.", at)
            self.scope.names[word] = next((each for each in (chosen, other) if isinstance(each, Refusal)), unclear)
        else:
            taken = condition if chosen else compare("=", condition, number(0, at))
            owners = frozenset().union(*(value.owners for value in values))
            tree = Node("cases", at, taken, *(value.tree for value in values))
            self.bind(word, Value(tree, owners, min(value.since for value in values)), at)

    def _define(self, statement: Statement) -> None:
        assert statement.routine is not None
        routine, snapshot = statement.routine, Scope(self.scope, dict(self.scope.names), self.scope.function)
        takes_values = self.dialect is Dialect.MATLAB and not routine.is_block
        closure = Closure(statement, routine, snapshot if takes_values else self.scope, snapshot)
        self.scope.names |= dict.fromkeys((routine.name, f"self.{routine.name}"), closure)

    def _hoist(self, block: list[Statement]) -> None:
        """MATLAB's named functions stand below the lines that call them."""
        for statement in block if self.dialect is Dialect.MATLAB else ():
            if statement.routine and statement.routine.is_block:
                self._define(statement)

    def _defaults(self, defaults: list[Assignment]) -> None:
        for word, at, right in defaults:
            with self.refusing_later(Statement(Kind.ASSIGN, right[0], [], [[Token("word", word, at, at)]])):
                self.bind(word, self.value(right), at, right)

    def called(self, closure: Closure, node: Node, arguments: list[Node]) -> Node:
        routine = closure.routine
        least = 0 if self.dialect is Dialect.MATLAB else len(routine.parameters) - len(routine.defaults)
        trees, written = (
            matched(routine.parameters, each, node.text, node.at, least) for each in (arguments, [*node.parts])
        )
        was_repeated, self.is_repeated = self.is_repeated, True
        try:
            values = {word: self.fresh(tree, self.owners(written[word])) for word, tree in trees.items()}
            return self.applied(closure, values, node.at)
        finally:
            self.is_repeated = was_repeated

    def applied(self, closure: Closure, arguments: dict[str, Value], at: int) -> Node:
        """A function's value: that of the first "return" whose conditions hold."""
        function, routine, caller = closure.statement, closure.routine, self.scope
        if function in self._calling:
            raise recursion(routine.name, at)
        self._share(closure)
        self._calling += (function,)
        # Python computes defaults where the function is defined.
        outer = closure.snapshot if self.dialect is Dialect.PYTHON else closure.scope
        self.scope = scope = Scope(outer, function=function, assignments=assigned(function.body))
        try:
            for word, value in arguments.items():
                self.bind(word, value, at)
            if self.dialect is Dialect.MATLAB:
                known = [word for word in routine.parameters if scope.find(word)]
                given = len(known if function is self.main else arguments)
                scope.names |= {"nargin": Value(number(given, at)), "nargout": Value(number(1, at))}
            self._defaults([default for default in routine.defaults if default.name not in arguments])
            scope.outer = closure.scope
            self._hoist(function.body)
            if self.run(function.body) and (routine.outputs or not scope.exits):
                scope.exits.append(([], self._returned([], routine.at)))
        finally:
            self.scope, self._calling = caller, self._calling[:-1]
        if not scope.exits:
            raise Refusal("The function@ only raises an error. Type the function to minimise.", routine.at)
        rows = [part for path, value in scope.exits for part in ([joined("and", path), value] if path else [value])]
        if len(rows) == 4 and rows[2].kind == "compare" and rows[2].parts[0] is rows[0]:  # if … else
            del rows[2]
        return Node("cases", rows[0].at, *rows) if rows[1:] else rows[0]

    def _returned(self, line: Line, at: int) -> Node:
        function = self.scope.function
        outputs = function.routine.outputs[:1] if function and function.routine else []
        line = line or [Token("word", word, at, at) for word in outputs if word in self.scope.names]
        if not line:
            raise Refusal("The function@ returns nothing. Type the function to minimise.", at)
        line = line[:-1] if line[-1].kind == "," and len(split(line, ",")) == 2 else line  # a tuple of one
        if function is self.main and len(split(line, ",")) > 1:
            raise Refusal("The function returns several values@. Return only the one to minimise.", line[0].at)
        return self.value(line).tree

    def _share(self, closure: Closure) -> None:
        """A name outside a function that a call of it changes has no one value."""
        body, routine, outside = [*walk(closure.statement.body)], closure.routine, closure.scope
        own = assigned([each for each in body if each.kind is Kind.ASSIGN]).keys()
        shared = {*assigned([each for each in body if each.kind is Kind.SHARE])}
        shared |= {word for word in own if word.startswith("self.") and outside.find(word)}
        if self.dialect in (Dialect.JULIA, Dialect.MATLAB) and outside.function:
            shared |= outside.names.keys() - {*routine.parameters, *routine.outputs}
        if self.shares_arrays:
            rebound = assigned([each for each in body if not self.is_in_place(each)])
            shared |= {word for word in own - {*routine.parameters, *rebound} if outside.find(word)}
        for word in shared & own:
            problem = f"The function@ changes {quoted(word)}, which lives outside it, so that it has no one value."
            outside.holder(word).names[word] = Refusal(f"{problem} Pass it in and return it.", routine.at)


def _raises(block: list[Statement]) -> bool:
    leaves = any(each.kind in (Kind.RETURN, Kind.CONTINUE) for each in walk(block))
    return any(each.kind is Kind.RAISE for each in block) and not leaves


def _continues(block: list[Statement]) -> bool:
    branches = [each.body + each.otherwise for each in block if each.kind is Kind.IF]
    return any(each.kind is Kind.CONTINUE for each in block) or any(map(_continues, branches))


def _not_followed(word: Token) -> Refusal:
    what = "loop" if word.text in ("while", "repeat") else "statement"
    return Refusal(f'I cannot follow the "{word.text}" {what}@. {USE_YOUR_OWN_CODE}', word.at)
