"""Makes uploaded runs into a full grid: exactly one run for each problem and solver."""

import unicodedata
from collections.abc import Mapping

import pandas as pd

from hcdhz.cells import CellError, quoted
from hcdhz.study.analysis.scores import BUDGETS
from hcdhz.study.upload.reading import NUMBERS, Reading
from hcdhz.study.upload.words import kind_of

MAX_RUNS = 5_000_000

_PAIR = ["problem", "solver"]
_PREFIXES = {"size": "n=", "start": "start "}  # as our own studies name problems


def with_merged_names(runs: pd.DataFrame, reading: Reading, notes: list[str]) -> pd.DataFrame:
    """Printed tables and merged cells give a problem's name, and perhaps its size, in its first row only."""
    if (nameless := runs["solver"] == "").any():
        raise CellError(f"Line {nameless.idxmax()} names no solver.")
    if (nameless := runs["problem"] == "").any():
        roles = {each.title: each.role for each in reading.columns if each.role in _PREFIXES and each.title in runs}
        for title in ("problem", *(title for title in roles if roles[title] == "size")):
            runs[title] = runs[title].mask(nameless & (runs[title] == "")).ffill()
        if (lost := runs["problem"].isna() | (nameless & runs.duplicated([*_PAIR, *roles]))).any():
            raise CellError(f"Line {lost.idxmax()} names no problem.")
        notes.append(f"Rows that name no problem, first line {nameless.idxmax()}, belong to the problem above them.")
    return runs


def one_run_each(runs: pd.DataFrame, roles: Mapping[str, str], notes: list[str]) -> pd.DataFrame:
    """`runs` is indexed by line. Its other columns are text, and `roles` tells which hold sizes and starts."""
    others = {title: roles.get(title, "") for title in runs if title not in (*_PAIR, "solved", *NUMBERS)}
    runs = runs.fillna(dict.fromkeys(others, ""))
    for kind in _PAIR:
        _unify_spellings(runs, kind, [title for title in others if others[title] in _PREFIXES], notes)
    if (copies := runs.duplicated()).any():
        notes.append(f"Exact copies of earlier runs were left out: {copies.sum()}, first in line {copies.idxmax()}.")
        runs = runs[~copies].copy()
    _tell_problems_apart(runs, others, notes)
    for title in others:  # a start is a formula, even where it is one number
        numbers = pd.to_numeric(runs[title], errors="coerce")
        if title != "x0" and numbers.notna().any() and (numbers.notna() | (runs[title] == "")).all():
            runs[title] = numbers
    return _with_missing_runs(runs, notes)


def _unify_spellings(runs: pd.DataFrame, kind: str, keys: list[str], notes: list[str]) -> None:
    """Take "hz" and "HZ" to be one name, unless each has a run of its own beside the other."""
    spellings: dict[str, list[str]] = {}
    for name in runs[kind].value_counts().index.tolist():
        spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), []).append(name)
    usual = {name: names[0] for names in spellings.values() for name in names}
    if len(spellings) == len(usual):
        return
    distinct = runs[[*_PAIR, *keys]].drop_duplicates()
    unified = distinct.assign(**{kind: distinct[kind].map(usual)})
    clashing = set(unified[kind][unified.duplicated()])
    if changes := {name: first for name, first in usual.items() if name != first and first not in clashing}:
        runs[kind] = runs[kind].map(lambda name: changes.get(name, name))
        name, first = next(iter(changes.items()))
        notes.append(f"Spellings such as {quoted(name)} and {quoted(first)} are taken to be one {kind}.")


def _tell_problems_apart(runs: pd.DataFrame, others: Mapping[str, str], notes: list[str]) -> None:
    """Where one name stands for several problems, add to it the columns that tell them apart."""
    keys: list[str] = []
    for title in sorted(others, key=lambda title: {"size": 0, "start": 1}.get(others[title], 2)):
        if _tells_apart(runs, keys, title, others[title]):
            keys.append(title)
    if (repeated := runs.duplicated([*_PAIR, *keys])).any():
        second = runs[repeated].iloc[0]
        lines = runs.index[(runs[[*_PAIR, *keys]] == second[[*_PAIR, *keys]]).all(axis=1)]
        where = f"Line {lines[0]} has two runs" if lines[0] == lines[1] else f"Lines {lines[0]} and {lines[1]} are runs"
        unlike = [name for name in BUDGETS if name in others and runs.loc[lines, name].nunique() > 1]
        raise CellError(
            f"{where} of {quoted(second['solver'])} on {quoted(second['problem'])}"
            f"{''.join(f', with different {name}' for name in unlike)}. "
            'Keep one, or tell them apart by their names or by a column such as "n" or "seed".'
        )
    if keys:
        labels = [_PREFIXES.get(others[title], f"{title}=") + runs[title] for title in keys]
        runs["problem"] += " (" + sum((", " + label for label in labels[1:]), labels[0]) + ")"
        notes.append(f"Runs that differ in {' or '.join(map(quoted, keys))} are taken to be on different problems.")


def _tells_apart(runs: pd.DataFrame, keys: list[str], title: str, role: str) -> bool:
    problem = ["problem", *keys]
    if role == "size":
        return bool((runs.groupby(problem)[title].nunique() > 1).any())
    repeats = runs.duplicated([*problem, "solver"]).sum()
    if not repeats or runs.duplicated([*problem, "solver", title]).sum() == repeats:
        return False
    # A setting is shared by the solvers; a result, such as the gradient's norm, is not.
    shared = runs.groupby([*problem, title])["solver"].transform("nunique") > 1
    return role == "start" or (not kind_of(title) and bool(shared.mean() > 0.75))


def check_runs(problems: int, solvers: int, at_least: str = "") -> None:
    if problems * solvers > MAX_RUNS:
        raise CellError(
            f"{at_least}{problems:,} problems by {solvers:,} solvers is more than the limit of {MAX_RUNS:,} runs. "
            'Check that the column "solver" holds the names of solvers.'
        )


def _with_missing_runs(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    problems, solvers = runs["problem"].unique(), runs["solver"].unique()
    check_runs(len(problems), len(solvers))
    if len(problems) * len(solvers) > len(runs):
        every = pd.MultiIndex.from_product([problems, solvers], names=_PAIR)
        missing = every[~every.isin(pd.MultiIndex.from_frame(runs[_PAIR]))]
        problem, solver = missing[0]
        notes.append(
            f"Missing runs count as failures: {len(missing):,}, such as {quoted(solver)} on {quoted(problem)}."
        )
        runs = pd.concat([runs, missing.to_frame().assign(solved=False)])
    return runs.reset_index(drop=True)
