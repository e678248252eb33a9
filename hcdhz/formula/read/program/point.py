"""Which parameters of a program's objective are its variables, and in what shape it takes them."""

import re
from collections.abc import Collection

from hcdhz.formula.errors import Refusal
from hcdhz.formula.functions import FUNCTIONS
from hcdhz.formula.read.names import SIZES, Context, has_no_value
from hcdhz.formula.read.program.scopes import shown
from hcdhz.formula.read.program.syntax import Kind, Statement, assigned, mentioned, spelled, walk
from hcdhz.formula.read.routines import Routine, words_in
from hcdhz.formula.read.tokens import Dialect


def _spelled(main: Statement, word: str) -> str:
    """The whole function, with "@" for one of its names. Each statement is a line."""
    statements = walk(main.body, into_functions=True)
    return "\n".join(" = ".join(spelled(line, word) for line in (*each.targets, each.line)) for each in statements)


def variables_of(
    main: Statement, routine: Routine, script: list[Statement], context: Context, data: Collection[str]
) -> dict[str, str]:
    """The parameters that get no value from the text, each with its name in the formula. One that is n has none."""
    defaults = {default.name for default in routine.defaults}
    if not (words := [word for word in routine.parameters if word not in defaults]):
        why = "Every parameter of the function@ has a default" if defaults else "The function@ has no parameter"
        raise Refusal(f"{why}, so none is a variable.", routine.at)
    first, given = words[0], {*assigned(script), *data}
    numbers = assigned([each for each in script if len(each.line) in (1, 2) and each.line[-1].kind == "number"])
    given = set() if first in data else given - {*numbers} if first in numbers else given  # x = 1; y = 2 is a start
    for word in sorted(given & {*words[1:]}):
        context.note(f"{word} has a value, so it is not a variable.")
    optional = [each for each in walk(main.body) if each.kind is Kind.IF and "nargin" in words_in([each.line])]
    given.update(assigned(optional))
    others = [word for word in words[1:] if word not in given]
    if unpacked := _unpacked(main, first, context):
        return {word: shown(word) or "x" for word in (*unpacked, *others)}
    names, text = {first: shown(first) or "x"}, _spelled(main, first)
    is_subscripted = re.search(r"@ [(\[]", text)
    is_vector = is_subscripted or re.search(r"\b(?:sum|len|length|numel|for)\b", text)
    for word in others:
        uses = _spelled(main, word)
        if is_subscripted and re.search(r"@ [(\[]|= \( @ …", uses):
            raise Refusal(has_no_value(word).replace("= 1", "= [1, 2]"), routine.at)
        is_a_size = word == "n" or (word in SIZES and re.search(r"(?:range \(|: )[^)\n]*@", uses))
        if is_vector and is_a_size and len(others) < 3:
            names[word] = ""
            if word != "n":
                context.note_as_n(word)
        elif "@" in uses or not is_vector:
            names[word] = shown(word) or "x"
    return names


def _unpacked(main: Statement, word: str, context: Context) -> list[str]:
    """After "x, y = p" or "x, y = x[0], x[1]", the variables are called x and y if the whole has no other use."""
    uses = [each for each in main.body if word in mentioned([each]) and each.kind is not Kind.REMARK]
    if not uses or uses[0].kind is not Kind.ASSIGN or context.dialect is Dialect.MATLAB:
        return []
    line, names, first = uses[0], uses[0].names, int(not context.like_python)
    entries = " , ".join(f"@ [ {first + k} ]" for k in range(len(names)))
    is_whole = spelled(line.line, word) in (("@", entries) if word in names else ("@",) * (not uses[1:]))
    is_plain = len({*map(shown, names)} - {""}) == sum(map(len, line.targets)) > 1
    if not (is_whole and is_plain and assigned(main.body[: main.body.index(line)]).keys().isdisjoint([word, *names])):
        return []
    main.body.remove(line)
    return names


def takes_numbers(main: Statement) -> bool:
    """Whether nothing in the function could make sense of a vector."""
    text = _spelled(main, "")
    return not re.search(r"[\[@]|\.[a-z]|\bfor\b", text) and {*re.findall(r"(\w+) \(", text)} <= FUNCTIONS.keys()


def takes_a_row(main: Statement, routine: Routine, word: str, dialect: Dialect | None) -> bool:
    """Whether the function is written for many points at once, one in each row."""
    text = _spelled(main, word)
    rows, columns = (re.search(rf"size \( @ , {k}|@ \.shape \[ {k - 1}", text) for k in (1, 2))
    both = re.search(r"(?m)[\w~] = [\w~]+ = (?:size \( @ \)|@ \.shape)$", text)
    if re.search(r"@ [(\[] : ,", text) or (dialect is Dialect.PYTHON and (columns or both)):
        return True
    if dialect is Dialect.R:  # unless it gives the point a shape of its own
        is_reshaped = re.search(r"(?m)^@ = (?!(?:as\.)?matrix \( @ (?:, (?:nrow = |ncol = )?1 )?\))", text)
        return "apply ( @ , 1" in text or bool(re.search(r"@ \[ ,|(?:ncol|rowSums) \( @", text) and not is_reshaped)
    if dialect is Dialect.MATLAB and re.search(r"(?ms)^@ = @ \( : \)$.*size \( @ , 2", text):
        raise Refusal(
            f"After {word}(:), size({word}, 2) in the function@ is 1. For its length, write numel.", main.word.at
        )
    if dialect is not Dialect.MATLAB or "@ '" in text or "@ ( : )" in text:
        return False
    signs = [r"(?m)^(?>.*?(?:sum|prod|mean) \( )(?>.*?@).* , 2 \)"]
    signs += [r" , 2 \)(?<!size \( @ , 2 \))|@ \( \w+ , (?!1 \))"] if columns or both else []
    signs += [rf"(?s)@ \( (\w+) , : \).*\b{re.escape(output)} \( \1 \) =" for output in routine.outputs]
    signs += [
        rf"(?ms)^(\w+) = \w+ = size \( @ \)$.*^{re.escape(output)} = zeros \( \1 , 1 \)"
        for output in routine.outputs[:1]
    ]
    return bool(columns and not (rows or both)) or any(re.search(sign, text) for sign in signs)
