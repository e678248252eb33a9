"""The words that tables use: for headings, for outcomes, and for rows that sum up the others."""

import re
from functools import lru_cache

from hcdhz.cells import SECONDS, Cell, plain, rows, text_of, truth, words_of
from hcdhz.study.analysis.scores import MEASURES
from hcdhz.study.upload.names import are_solvers

# What a heading says -> its spellings, as `words_of` leaves them, the likeliest first.
_HEADINGS = {
    "problem": "problem problems probleme problema prob testproblem testfunction function functions instance test name",
    "solver": "solver solvers method methods methode metodo algorithm algorithms alg algo optimizer optimiser code",
    "solved": "solved success successful converged ok",
    "failed": "failed fail failure",
    "status": "status outcome result exit flag exitflag exitcode exitstatus info",
    "iterations": "iterations iteration iterationen iters iter nit niter ni noi itr its it iterationcount steps",
    "evaluations": "evaluations evals eval nfev nfeval fevals feval nfe nf nof nfg fg functionevaluations fcnt fe"
    " nevalobj funccount fcalls funcevals funevals functionevals funcevaluations functioncalls funccalls",
    "cpu_seconds": "cpuseconds cputime cpu tcpu cput time times seconds secs runtime walltime elapsed elapsedtime"
    " duration wallclock",
    "f": "f fun fval fx fmin fopt finalf ffinal objective obj objval objectivevalue functionvalue",
    "size": "n dim dims dimension dimensions size nvar nvars variables",
    "start": "start x0 seed jitter startpoint startingpoint initialpoint m",
    "number": "no nr number num id index row unnamed0",
}
_KINDS = {word: (kind, rank) for kind, words in _HEADINGS.items() for rank, word in enumerate(words.split())}
_OVER_RUNS = ("total", "mean", "avg", "average", "median")
_FILLERS = ("number", "no", "num", "of", "in", "name", *_OVER_RUNS, *SECONDS)
_MEASURED = re.compile(
    r"(value|error|residual|norm|rate|ratio|score|rank|eval|evaluation|call|iter|iteration|time|restart|cost)s?|n[gh](ev)?"
    r"|njev|ngrad|gnorm|err|rmse?|mse|diff|gap|loss|accuracy|speedup|memory|std|stdev|deviation|objective|duration"
)
_NOT_F_ITSELF = re.compile(r"[∇‖∆]|\|.*\|")
_QUALIFYING = re.compile(r"f(unc?|unction)?|grad|hess(ian)?|jac(obian)?|best|worst|min|max|final|wall|inner|outer|per")
OUTCOMES = ("solved", "failed", "status")

NO_VALUE = re.compile(r"[-–—−]*|-?nan|<?na>?|#?n/a|n\.a\.|null|none|#num!|#div/0!|\?")
_MARK = re.compile(r"f|x|dnf|\*+|[+-]?(inf|infinity|∞)|>.*\d.*|[✗✘×]")
_SUCCESS = re.compile(r"\b(ok|solved|succe(ss|ssful|ssfully|eded)|converge(d|nce)|optimal|pass(ed)?|first order)\b")
_FAILURE = re.compile(
    r"fail|limit|budget|exceed|\bmax(?! ?([|(]|norm|abs|grad))|time[d -]*out|too many|abnormal|error|exception|diverg"
    r"|unbounded|infeasible|stall|overflow|precision loss"
)
_DENIED = re.compile(r"\b(un|non?|not|never|\w+n't|fail\w* to)[ -]?(\w+ )?(solve|succe|converge|optimal|found|ok\b)")
_HEDGED = re.compile(r"almost|near|accept|inaccurate|sub ?-?optimal|\b(but|false|partial\w*|slow)\b")


def parts_of(text: str) -> list[str]:
    """The parts of a cell such as 39/80/0.01 or 39 (80), or of its heading."""
    return [part.strip() for part in text.strip("()[] ").split("/" if "/" in text else "(")]


@lru_cache(maxsize=1024)  # the search for the header asks of every cell near the top, several times
def kind_and_rank(heading: Cell) -> tuple[str, int]:
    """A key of _HEADINGS, several for a heading such as NI/NF/CPU, or "". Of two of a kind, the lower rank wins."""
    text = text_of(heading)
    words = words_of(text)
    if _NOT_F_ITSELF.search(text):
        return "", 0
    if found := ("number", 0) if text in ("#", "№") else _KINDS.get("".join(words)):
        return found
    if len(parts := parts_of(text)) > 1:
        kinds = [kind_of(part) or ("" if re.search("[ (]", part) else "other") for part in parts]
        if all(kinds) and len(MEASURES.keys() & kinds) > 1:
            return "/".join(kinds), 0
    kind, rank = _KINDS.get("".join(word for word in words if word not in _FILLERS), ("", 0))
    return kind, rank + len(_KINDS)


def kind_of(heading: Cell) -> str:
    return kind_and_rank(heading)[0]


def heads_costs(heading: Cell) -> bool:
    return not MEASURES.keys().isdisjoint(kind_of(heading).split("/"))


def names_a_measure(heading: str) -> bool:
    """A cost, or anything else that is measured of a run, such as "Mean final value". That is no solver or problem."""
    words = words_of(re.sub(r"(?<=.)[(\[].*", "", heading)) or [""]
    return bool(
        heads_costs(heading)
        or kind_of(heading) in ("f", *OUTCOMES)
        or _NOT_F_ITSELF.search(heading)
        or _MEASURED.fullmatch(words[-1])
        or (any(map(_MEASURED.fullmatch, words)) and not are_solvers([heading]))
        or all(word in _OVER_RUNS or _QUALIFYING.fullmatch(word) for word in words)
    )


def seconds_in(heading: str) -> float:
    """The unit of a column of times, such as "time (ms)", in seconds."""
    return next((SECONDS[word] for word in words_of(heading)[1:] if word in SECONDS), 1.0)


def measure_named_in(text: str) -> str:
    """The one measure that a title mentions, or a list such as NI/NF/CPU. "it" is too common in prose to count."""
    listed = (kind_of(found[0]) for found in re.finditer(r"\w+(/\w+)+", text))
    named = {kind_of(word) for word in words_of(text) if len(word) > 3 or word == "cpu"} & MEASURES.keys()
    return next((kind for kind in listed if "/" in kind), named.pop() if len(named) == 1 else "")


def is_mark(cell: Cell) -> bool:
    """Whether a cell stands in place of a cost, as a sign of failure or of no value. An empty cell does."""
    return bool(NO_VALUE.fullmatch(word := plain(cell))) or status_of(word) is False


def status_of(word: str) -> bool | None:
    """Whether a solver's own word for how it ended means success. None where that is not sure."""
    word = word.replace("_", " ")
    if _MARK.fullmatch(word) or _DENIED.search(word):
        return False
    for text in () if _HEDGED.search(word) else (re.split(r"[:;,]| \(", word)[0], word):
        if (success := bool(_SUCCESS.search(text))) != bool(_FAILURE.search(text)):
            return success
    return None


def outcome_of(word: str, heading: str) -> bool | None:
    """Under a heading that does not say which way, 0 settles nothing: it is success in SciPy and failure in MATLAB."""
    kind, said = kind_of(heading), False if NO_VALUE.fullmatch(word) else truth(word)
    if said is None or (word[:1].isdigit() and kind not in ("solved", "failed")):
        return status_of(word)
    return said != (kind == "failed")


def outcome_word(cell: Cell) -> str:
    """A code is the same however many zeros a spreadsheet has put behind it."""
    return re.sub(r"^(-?\d+)[.,](00?|0{4,})$", r"\1", plain(cell))


def sums_up(name: str) -> bool:
    return rows.sums_up(name, lambda word: word in _FILLERS or heads_costs(word) or word == "problems")
