"""Which function or line of a program is minimised, and what it comes to."""

import re
from collections.abc import Collection
from typing import NamedTuple

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import SPELLINGS
from hcdhz.formula.read.names import SIZES, Context
from hcdhz.formula.read.program.evaluator import Evaluator
from hcdhz.formula.read.program.point import takes_a_row, takes_numbers, variables_of
from hcdhz.formula.read.program.scopes import Closure, Value
from hcdhz.formula.read.program.syntax import SOLVER, Kind, Statement, assigned, mentioned, statements_of, walk
from hcdhz.formula.read.refusals import EMPTY, defined_twice, recursion, second_formula, second_function
from hcdhz.formula.read.routines import names_in, words_in
from hcdhz.formula.read.tokens import Dialect, Line, Token, kind_at, outermost, partners, split
from hcdhz.formula.tree import NUMBERS, Node, name

_LIKE_A_VARIABLE = re.compile(r"[^\W\d_](?:_?\d+)?|alpha|beta|theta")


class Program(NamedTuple):
    evaluator: Evaluator  # with the definitions
    body: Node
    result: str = ""  # what the text calls the formula, if only its place chose it
    is_certain: bool = False  # no line that is left unused can be the real objective


def read_program(lines: list[Line], context: Context, data: Collection[str]) -> Program:
    script, minimised = _up_to_the_solver(statements_of(lines, context.dialect), context)
    main = _main(script, minimised, context, data)
    context.in_program, context.arrays, context.constants = True, {*data}, {*data}
    if not (main and main.routine):
        return _of_a_script(script, Evaluator(context, data))
    routine = main.routine
    needed = mentioned([each for each in script if each.routine])
    trials = [each for each in script if routine.name in mentioned([each]) and needed.isdisjoint(assigned([each]))]
    if trials := [each for each in trials if not each.routine]:
        context.note("A line that only evaluates a function is left out.")
    script = [each for each in script if each not in trials]
    names = variables_of(main, routine, script, context, data)
    context.variables = tuple(each for each in names.values() if each)
    if len({*context.variables}) < len(context.variables):
        raise Refusal("Two parameters of the function@ are spelled alike. Rename one.", routine.at)
    context.is_row = takes_a_row(main, routine, next(iter(names)), context.dialect)
    evaluator = Evaluator(context, data)
    evaluator.main, evaluator.rank_of_variables = main, 0 if takes_numbers(main) and not data else 1 + context.is_row
    for word in sorted(needed - assigned([*walk(script, into_functions=True)]).keys()):
        if word.startswith(("self.dim", "self.ndim")) and word.removeprefix("self.") in SIZES:  # a base class's
            context.note_as_n(word)
            evaluator.scope.names[word] = Value(name("n", routine.at))
    evaluator.follow(script)
    if not isinstance(closure := evaluator.scope.names[routine.name], Closure):
        raise defined_twice(routine.name, routine.at)
    arguments = {word: evaluator.fresh(name(each or "n", routine.at)) for word, each in names.items()}
    return Program(
        evaluator, evaluator.applied(closure, arguments, routine.at), "", bool(routine.outputs[1:] or minimised)
    )


def _up_to_the_solver(script: list[Statement], context: Context) -> tuple[list[Statement], str | None]:
    """What comes before a call such as minimize(f, x0), and the function that it names."""
    functions = assigned([statement for statement in script if statement.routine])
    for position, statement in enumerate(script):
        line = statement.line
        if statement.kind in (Kind.ASSIGN, Kind.EXPRESSION) and SOLVER.fullmatch(line[0].text) and 1 in partners(line):
            context.note("The line that calls a solver is left out.")
            rest = [*script[:position], *(later for later in script[position:] if later.routine)]
            arguments = [split(argument, "=") for argument in split(line[2 : partners(line)[1]], ",")]
            arguments.sort(key=lambda sides: words_in(sides[:-1]).isdisjoint(("fn", "fun")))
            for *_, value in arguments[: 1 + (context.dialect is Dialect.R)]:
                if value and value[0].kind == "unknown" and value[1:]:
                    raise Refusal(value[0].text, value[0].at)
                if value and value[-1].text in functions and len(value) == 1 + (value[0].kind == "@"):
                    return rest, value[-1].text
                if (inline := statements_of([value], context.dialect) if value else []) and inline[0].routine:
                    return [*rest, *inline], ""
            return rest, None
    return script, None


def _main(script: list[Statement], minimised: str | None, context: Context, data: Collection[str]) -> Statement | None:
    """The function that nothing else uses, if there is one."""
    functions: dict[str, Statement] = {}
    for statement in script:
        word, at = statement.names[0] if statement.routine else "__init__", statement.word.at
        if word != "__init__" and functions.setdefault(word, statement) is not statement:
            raise defined_twice(word, at) if word else second_function("", "", at)
    if minimised is not None and minimised in functions:
        context.note(f"{minimised or 'The function in it'} is minimised, since the solver is called on it.")
        return functions[minimised]
    known = {*assigned(script), *data, *NUMBERS, "n", "c", "T", "F"}
    formulas = [each for each in walk(script) if _has_variables(each, known) and not _only_calls(each, functions)]
    used = mentioned(formulas).union(*(mentioned([each]) - {word} for word, each in functions.items()))
    for statement in reversed(script):
        used |= mentioned([statement]) if not statement.routine and used & {*statement.names} else set()
    roots = [each for word, each in functions.items() if used.isdisjoint((word, f"self.{word}"))]
    roots = [each for each in roots if each.routine and each.routine.parameters] or roots
    if roots[1:] and not (roots[0] is script[0] and roots[0].routine and roots[0].routine.outputs):
        raise second_function(roots[0].names[0], roots[1].names[0], roots[1].word.at)
    if roots[1:]:
        context.note(f"{roots[0].names[0]} is minimised, since it is the first function of the file.")
    if functions and not roots and not formulas:
        raise recursion(first := next(iter(functions)), functions[first].word.at)
    if roots and (bare := [each.line for each in formulas if each.kind is Kind.EXPRESSION]):
        raise second_formula(bare[0])
    return roots[0] if roots else None


def _has_variables(statement: Statement, known: Collection[str]) -> bool:
    """Whether a line of a script uses a letter that nothing defines."""
    line = statement.line if statement.kind in (Kind.ASSIGN, Kind.EXPRESSION) else []
    words = [word for word, start, after in names_in(line) if not line[start].library and kind_at(line, after) != "="]
    return any(word not in known and _LIKE_A_VARIABLE.fullmatch(word) for word in words)


def _only_calls(statement: Statement, functions: Collection[str]) -> bool:
    """Such as plot(t, f(t)), which is no formula."""
    word = statement.line[0].text
    is_call = statement.kind is Kind.EXPRESSION and len(outermost(statement.line)) == 2 and len(word) > 2
    return is_call and word not in functions and word.lower() not in SPELLINGS


def _of_a_script(script: list[Statement], evaluator: Evaluator) -> Program:
    """Its formula is its last expression, or else f, or else the last name that depends on a variable."""
    bare = [each for each in script if each.kind in (Kind.EXPRESSION, Kind.RETURN) and each.line]
    if formulas := [each for each in bare if not _only_calls(each, assigned(script))]:
        position = script.index(formulas[-1])
        evaluator.follow(script[:position])
        body = evaluator.value(formulas[-1].line).tree
        evaluator.follow(script[position + 1 :])  # which is refused if it defines a name that the formula has used
        return Program(evaluator, body)
    evaluator.follow(script)
    values = evaluator.scope.names
    order = [word for each in walk(script) if each.kind is Kind.ASSIGN for word in each.names if word in values]
    varying = [word for word in order if not isinstance(value := values[word], Value) or evaluator.varies(value.tree)]
    if not order:
        raise Refusal(EMPTY)
    word = "f" if "f" in varying else (varying or order)[-1]
    return Program(evaluator, evaluator.value([Token("word", word, 0, 0)]).tree, word)
