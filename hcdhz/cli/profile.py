"""`hcdhz profile`: say what tables of results show, and write their figures."""

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hcdhz.figures.report import Report
    from hcdhz.methods import Method
    from hcdhz.solver import Settings
    from hcdhz.study.analysis.scores import Scores
    from hcdhz.study.maps.survey import Survey
    from hcdhz.study.upload.corrections import Corrections

_LISTS = {
    "success": ("WORD", "an outcome that means success; all others are then failures"),
    "failure": ("WORD", "an outcome, or a word or number in place of a cost, that means failure; also time=600"),
    "skip": ("NAME", "a row that is not a problem"),
    "keep": ("NAME", "a row that is a problem, though it looks like a total"),
}


def add_arguments(profile: argparse.ArgumentParser) -> None:
    profile.add_argument(
        "files", metavar="FILE", type=Path, nargs="*", help="results as CSV, xlsx, LaTeX, Markdown or perprof's files"
    )
    profile.add_argument("--by", choices=["iterations", "evaluations", "cpu_seconds"], help="default: iterations")
    profile.add_argument("--json", action="store_true", help="print the counts alone, as JSON")
    profile.add_argument("--about", metavar="SOLVER", help="whom the verdict is about (default: the first)")
    profile.add_argument("--hide", metavar="SOLVER", action="extend", nargs="+", default=[], help="leave these out")
    profile.add_argument("--league", action="store_true", help="rank all the solvers against each other")
    report = profile.add_argument_group("figures")
    report.add_argument("--report", metavar="FILE.zip", type=Path, help="write figures, LaTeX, runs and commands")
    report.add_argument("--data-profile", action="store_true", help="set costs against a budget, not the best")
    report.add_argument("--linear", action="store_true", help="a linear axis")
    settings = profile.add_argument_group("the verdict over settings (runs the whole collection, and needs no FILE)")
    settings.add_argument(
        "--map", metavar="RULE", action="extend", nargs="+", default=[], help="HCDHZ against it, by σ and threshold"
    )
    settings.add_argument("--settings", default="", metavar="LINK", help='the other settings, such as "?who=hcdhz"')
    reading = profile.add_argument_group("how the tables are read (default: as guessed)")
    reading.add_argument("--explain", action="store_true", help="print each column's role and each word's meaning")
    reading.add_argument("--sheet", default="", metavar="NAME", help="the worksheet or table, by name or number")
    reading.add_argument("--header", type=int, metavar="LINE", help="the header's line, or 0 for none")
    reading.add_argument(
        "--transposed",
        action=argparse.BooleanOptionalAction,
        help="the first column holds the solvers, or the names of the measures",
    )
    reading.add_argument("--measure", default="", metavar="ROLE", help="what a table with one column a solver holds")
    reading.add_argument(
        "--column",
        metavar="HEADING=ROLE",
        action="extend",
        nargs="+",
        default=[],
        help="problem, solver, size, start, outcome, iterations, evaluations, time, f, other, or iterations/time",
    )
    for name, (metavar, meaning) in _LISTS.items():
        reading.add_argument(f"--{name}", metavar=metavar, action="extend", nargs="+", default=[], help=meaning)
    profile.set_defaults(command=_profile)


def _profile(arguments: argparse.Namespace) -> None:
    from hcdhz.cells.saving import save
    from hcdhz.figures.report import Report

    if not (arguments.files or arguments.map):
        raise ValueError("Name a file of results, or a rival with --map.")
    if arguments.settings and not arguments.map:
        raise ValueError("--settings is for the map, so it needs --map RULE.")
    if arguments.report and arguments.report.suffix.lower() != ".zip":  # or a slip could overwrite the results
        raise ValueError(f"--report {arguments.report}: the name must end in .zip.")
    maps, report = [_survey(text, arguments.settings) for text in arguments.map], Report()
    if arguments.files:
        _compare(arguments, report)
    for rival, shared, survey in maps:
        while not survey.finished:
            survey.advance(5)
            print(f"Against {rival.name}: {survey.done} of {len(survey.grid.order)} settings.", file=sys.stderr)
        print(*report.add_map(rival, shared, survey), sep="\n", file=sys.stderr if arguments.json else sys.stdout)
    if arguments.report:
        save(arguments.report, report.zipped())


def _compare(arguments: argparse.Namespace, report: "Report") -> None:
    from hcdhz.cells import CellError
    from hcdhz.study.analysis.league import league
    from hcdhz.study.analysis.profiles import standings
    from hcdhz.study.analysis.scores import MEASURES, Scores
    from hcdhz.study.analysis.verdict import caveats
    from hcdhz.study.upload.table import ResultsFile, results_of

    said, files = _corrections(arguments), [ResultsFile(path.read_bytes(), path.name) for path in arguments.files]
    try:
        for file in files if arguments.explain else ():
            print(file.name, *file.read(said)[1].described(), "", sep="\n", file=sys.stderr)
        table = results_of(files, said)
    except CellError as error:
        raise ValueError(f"{error} See --explain, --transposed, --column, --success and --failure in --help.") from None
    scores = Scores.of_table(table)
    measure = arguments.by or scores.measures[0]
    if measure not in scores.measures:
        raise ValueError(f"{files[0].name} has no {MEASURES[measure]}. It has {', '.join(scores.measures)}.")
    solvers = _solvers(scores.contestants, arguments.about, arguments.hide)
    for note in (*table.attrs["notes"], *(caveats(scores, [measure], solvers) if arguments.json else ())):
        print(note, file=sys.stderr)

    ranked = league(scores, measure, solvers) if arguments.league else None
    if arguments.json:
        print(json.dumps(standings(scores, measure, solvers)))
    elif ranked:
        print(_text(ranked.table()), "", *ranked.sentences(), sep="\n")
    else:
        _print_duels(scores, measure, solvers)
    if arguments.report:
        report.add_sentences(*table.attrs["notes"])
        shown = report.add_profiles(
            scores, measure, solvers, by_budget=arguments.data_profile, logarithmic=not arguments.linear
        )
        shown += report.add_league(ranked) if ranked else []
        places = [report.add_runs(file.name, file.data) for file in files]
        report.add_command("profile", *places, *said.arguments(), *shown, "--report=again.zip")


def _print_duels(scores: "Scores", measure: str, solvers: Sequence[str]) -> None:
    from hcdhz.study.analysis.compare import duels
    from hcdhz.study.analysis.profiles import standings
    from hcdhz.study.analysis.scores import MEASURES
    from hcdhz.study.analysis.verdict import duel_table, verdicts

    counts = standings(scores, measure, solvers).values()
    print(f"{scores.problem_count}, the last {scores.problems[-1]}.")
    print(f"Best is by {MEASURES[measure]}, and a tie counts for each.\n")
    print(_text({"": solvers} | {name: [each[name] for each in counts] for name in ("solved", "best")}))
    if compared := duels(scores, measure, solvers):
        print("", _text(duel_table(compared)), "", *verdicts(scores, [measure], solvers), sep="\n")


def _corrections(arguments: argparse.Namespace) -> "Corrections":
    from hcdhz.study.upload.corrections import Corrections

    if bare := [text for text in arguments.column if "=" not in text]:
        raise ValueError(f'--column {bare[0]}: write a heading, "=" and a role, as in found=outcome.')
    columns = {name: role for name, _, role in (text.rpartition("=") for text in arguments.column)}
    lists = {name: getattr(arguments, name) for name in _LISTS}
    return Corrections(
        arguments.sheet, arguments.header, arguments.measure, columns, **lists, transposed=arguments.transposed
    )


def _solvers(contestants: Sequence[str], about: str | None, hidden: Sequence[str]) -> list[str]:
    if unknown := [name for name in (about, *hidden) if name and name not in contestants]:
        raise ValueError(f'There is no solver "{unknown[0]}". Choose from {", ".join(contestants)}.')
    if not (shown := [name for name in contestants if name not in hidden]) or about in hidden:
        raise ValueError("--hide must leave a solver, and the one that the verdict is about.")
    return sorted(shown, key=lambda name: name != about)


def _survey(text: str, link: str) -> tuple["Method", "Settings", "Survey"]:
    """The rival of a map, the settings that it shares with HCDHZ, and the map, not yet run."""
    from hcdhz.methods import read_method
    from hcdhz.methods.rows import newcomers
    from hcdhz.scene.link import from_link, link_texts
    from hcdhz.study.maps.verdict import verdict_grid, verdict_survey

    scene, complaints = from_link(link)
    if complaints or (link and not link_texts(link)):
        raise ValueError(f"--settings: {' '.join(complaints) or 'Write them as in a link, such as ?delta=0.01.'}")
    (rival,) = newcomers([read_method(text)], scene.methods)
    return rival, scene.shared, verdict_survey(rival, scene.shared, verdict_grid(rival, scene.shared))


def _text(columns: Mapping[str, Sequence[object]]) -> str:
    """Numbers are set to the right, and words to the left."""
    aligned = []
    for title, cells in columns.items():
        texts = [title, *map(str, cells)]
        pad = str.rjust if isinstance(cells[0], int) else str.ljust
        aligned.append([pad(text, max(map(len, texts))) for text in texts])
    return "\n".join("  ".join(row).rstrip() for row in zip(*aligned, strict=True))
