"""The one download: figures, LaTeX tables, the runs, and the commands that make them all again."""

import io
import re
import shlex
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from statistics import median
from typing import Any

from hcdhz.figures.league import league_figure
from hcdhz.figures.maps.settings import verdict_sheet
from hcdhz.figures.maps.sheet import drawing
from hcdhz.figures.profiles import profile_figure
from hcdhz.methods import Method, spelling_of
from hcdhz.scene import Scene
from hcdhz.scene.link import to_link
from hcdhz.solver import Settings
from hcdhz.study.analysis.latex import league_latex, to_latex
from hcdhz.study.analysis.league import League
from hcdhz.study.analysis.scores import COUNTS, Scores
from hcdhz.study.analysis.verdict import verdicts
from hcdhz.study.maps.survey import Survey
from hcdhz.study.maps.verdict import CellVerdict
from hcdhz.study.maps.verdict import verdicts as verdicts_by_settings
from hcdhz.study.results import csv_text

_MAP_COLUMNS = ("sigma", "restart", "measure", "ratio", "low", "high", "verdict", "solved", "rival_solved")


class Report:
    def __init__(self) -> None:
        self._files: dict[str, bytes] = {}
        self._sentences: list[str] = []
        self._commands: list[str] = []

    def add_runs(self, name: str, data: bytes) -> str:
        """Return the file's place in the download. Its own name stays, as a solver may be called after it."""
        name = re.sub(r"^\.*$|[\\:]", "_", PurePath(name).name)
        place = f"runs/{name}" if f"runs/{name}" not in self._files else f"runs/{len(self._files)}/{name}"
        self._files[place] = data
        return place

    def add_sentences(self, *sentences: str) -> None:
        self._sentences += [*sentences, ""] if sentences else []

    def add_command(self, *words: str) -> None:
        self._commands.append(" ".join(map(_typed, ("hcdhz", *words))))

    def add_profiles(
        self, scores: Scores, measure: str, solvers: Sequence[str], *, by_budget: bool, logarithmic: bool
    ) -> list[str]:
        """A figure, the verdict and each problem's costs, by every measure. Return the options for them."""
        hidden = [name for name in scores.contestants if name not in solvers]
        for each in scores.measures:
            figure = profile_figure(
                scores, each, scores.contestants, hidden=hidden, by_budget=by_budget, logarithmic=logarithmic
            )
            self._add_figure(f"{'data-' if by_budget else ''}profile-{each}", figure)
        self._files["tables.tex"] = to_latex(scores, solvers).encode()
        self.add_sentences(f"On {scores.problem_count}:", *verdicts(scores, scores.measures, solvers))
        return options(scores, measure, solvers) + ["--data-profile"] * by_budget + ["--linear"] * (not logarithmic)

    def add_league(self, league: League) -> list[str]:
        """Return the option for it."""
        self._add_figure("league", league_figure(league), height=1.2 + 0.19 * len(league.entries))
        self._files["league.tex"] = league_latex(league).encode()
        self.add_sentences("The league:", *league.sentences())
        return ["--league"]

    def add_map(self, rival: Method, shared: Settings, survey: Survey) -> list[str]:
        """The verdict over settings, with its command. Return what it shows, in a sentence for each measure."""
        name = "map-" + re.sub(r"[^\w+]+", "-", rival.name)[:60]
        name += f"-{len(self._commands)}" * (f"{name}.csv" in self._files)
        cells = {measure: verdicts_by_settings(survey, measure) for measure in COUNTS}
        for measure in COUNTS:
            self._files[f"{name}-{measure}.svg"] = drawing(verdict_sheet(rival, shared, survey, measure)).svg.encode()
        rows = [_map_row(*cell) for each in cells.values() for cell in sorted(each.items())]
        self._files[f"{name}.csv"] = csv_text([_MAP_COLUMNS, *rows]).encode("utf-8-sig")
        self.add_sentences(*(said := [_map_sentence(list(each.values())) for each in cells.values()]))
        self.add_command(
            "profile",
            f"--map={spelling_of(rival)}",
            f"--settings={to_link(Scene(shared=shared))}",
            f"--report={name}.zip",
        )
        return said

    def zipped(self) -> bytes:
        told = [*self._sentences, "To make all this again, in this folder:", "", *self._commands, ""]
        with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in ({"README.txt": "\n".join(told).encode()} | self._files).items():
                archive.writestr(name, data)
        return out.getvalue()

    def _add_figure(self, name: str, figure: Mapping[str, Any], height: float = 4.2) -> None:
        from hcdhz.figures.printed import printed  # Matplotlib is slow to load

        self._files |= {f"{name}.{ending}": data for ending, data in printed(figure, height).items()}


def options(scores: Scores, measure: str, solvers: Sequence[str]) -> list[str]:
    """What makes `hcdhz profile` compare these solvers, the first with the others."""
    hidden = [f"--hide={name}" for name in scores.contestants if name not in solvers]
    return [f"--by={measure}", f"--about={solvers[0]}", *hidden]


def _map_row(settings: tuple[float, float], cell: CellVerdict) -> tuple[object, ...]:
    duel, place = cell.duel, [f"{value:g}".replace("inf", "off") for value in settings]
    said = "clear" if cell.is_clear else "noise" if cell.is_noise else "not clear"
    return *place, duel.measure, *(duel.ratio[:3] if duel.ratio else ("",) * 3), said, *duel.solved


def _map_sentence(cells: Sequence[CellVerdict]) -> str:
    one, ratios = cells[0].duel, [cell.duel.ratio.value for cell in cells if cell.duel.ratio]
    if not ratios:
        return f"{one.first} against {one.second}: too few problems in common to compare {one.measure}."
    clear = [cell.duel.ratio.value < 1 for cell in cells if cell.is_clear and cell.duel.ratio]
    return (
        f"Over {len(cells)} settings, {one.first}'s {one.measure} are {min(ratios):.2f} to {max(ratios):.2f} of "
        f"{one.second}'s (median {median(ratios):.2f}): clearly fewer at {sum(clear)}, "
        f"clearly more at {clear.count(False)}, and noise at {sum(cell.is_noise for cell in cells)}."
    )


def _typed(word: str) -> str:
    """Double quotes serve Windows too, where nothing in them is expanded."""
    return f'"{word}"' if shlex.quote(word) != word and not re.search(r'["$`\\!%\n]', word) else shlex.quote(word)
