"""What a table's owner says in place of the guess. The page and the command's flags both make one of these."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hcdhz.cells import CellError, Sheet, plain, quoted
from hcdhz.study.analysis.scores import MEASURES
from hcdhz.study.upload.guess import with_words
from hcdhz.study.upload.reading import RESULTS, ROLES, UNSETTLED, Heading, Reading
from hcdhz.study.upload.words import outcome_word

Read = Sequence[tuple[Sheet, Reading]]
_NAMING = ("problem", "solver")


@dataclass(frozen=True)
class Corrections:
    sheet: str = ""
    header: int | None = None  # its line, or 0 for none
    measure: str = ""  # of a table with one column a solver
    columns: Mapping[str, str] = field(default_factory=dict)  # heading, or #3 for the third -> ROLE, or ROLE:SOLVER
    success: Sequence[str] = ()  # if given, every other outcome is a failure
    failure: Sequence[str] = ()  # if an outcome is among them, an unsettled outcome is a success
    skip: Sequence[str] = ()  # rows, by name
    keep: Sequence[str] = ()
    transposed: bool | None = None  # whether the solvers, or the headings, run down the first column

    def applied(self, sheet: Sheet, reading: Reading) -> Reading:
        reading = replace(reading, columns=self._headings(reading.columns))
        if self.skip or self.keep:
            names = reading.row_names(sheet)
            left_out = (k for k, name in names.items() if name in self.skip or k in reading.left_out)
            reading = replace(reading, left_out=frozenset(k for k in left_out if names[k] not in self.keep))
        words, outcomes = dict(with_words(sheet, reading).words), reading.outcomes(sheet)
        success, failure = {*map(outcome_word, self.success)}, {*map(outcome_word, self.failure)}
        for word in outcomes:
            if success or (words[word] is None and not failure.isdisjoint(outcomes)):
                words[word] = word in success or not success
        return replace(reading, words=words | dict.fromkeys((failure | {*map(plain, self.failure)}) & {*words}, False))

    def fitting(self, read: Read) -> tuple["Corrections", list[str]]:
        """Without what names nothing in these tables, and a sentence for each such part."""
        columns = {name for _, each in read for k, heading in enumerate(each.columns) for name in _names(k, heading)}
        named = (*self.skip, *self.keep)
        rows = {name for sheet, reading in read for name in reading.row_names(sheet).values()} if named else set()
        outcomes = {word for sheet, reading in read for word in reading.outcomes(sheet)} if self.success else set()
        stray = () if outcomes & {*map(outcome_word, self.success)} else self.success
        fitting = replace(
            self,
            columns={name: role for name, role in self.columns.items() if name.casefold() in columns},
            skip=[name for name in self.skip if name in rows] or (),
            keep=[name for name in self.keep if name in rows] or (),
            success=() if stray else self.success,
        )
        return fitting, [
            *(f"No column is called {quoted(name)}." for name in self.columns if name not in fitting.columns),
            *(f"No row is called {quoted(name)}." for name in named if name not in rows),
            *(f"No run has the outcome {quoted(word)}." for word in stray[:1]),
        ]

    def with_success(self, words: Collection[str], outcomes: Sequence[str]) -> "Corrections":
        """Of the outcomes, these mean success and the others failure. What was said of any other word stays."""
        success = [word for word in self.success if outcome_word(word) not in outcomes and words]
        failure = [word for word in self.failure if outcome_word(word) not in outcomes]
        return replace(self, success=[*success, *words], failure=[*failure, *(w for w in outcomes if w not in words)])

    def failure_words(self, reading: Reading, outcomes: Sequence[str]) -> list[str]:
        """The outcomes that mean failure, and whatever else was said to."""
        others = (word for word in self.failure if outcome_word(word) not in outcomes)
        return [*dict.fromkeys(others), *(word for word in outcomes if reading.words[word] is False)]

    def with_failure(self, words: Sequence[str], reading: Reading, outcomes: Sequence[str]) -> "Corrections":
        """In place of `failure_words`. A number such as 9999 settles nothing about the outcomes."""
        solved = [word for word in outcomes if word not in map(outcome_word, words)]
        said = replace(self, failure=[word for word in words if outcome_word(word) not in outcomes])
        if solved != [word for word in outcomes if reading.words[word] is not False]:
            return said.with_success(solved, outcomes)
        return replace(said, failure=[*said.failure, *(w for w in self.failure if outcome_word(w) in outcomes)])

    def with_role(self, column: str, role: str, reading: Reading) -> "Corrections":
        is_overruled = role in _NAMING and not reading.flipped
        return replace(
            self, columns={**self.columns, column: role}, transposed=None if is_overruled else self.transposed
        )

    def with_transposed(self, transposed: bool) -> "Corrections":
        columns = {name: role for name, role in self.columns.items() if role not in _NAMING}
        return replace(self, transposed=transposed, columns=columns)

    def arguments(self) -> list[str]:
        """The flags of `hcdhz profile` that say the same."""
        given = {
            name: [value] for name in ("sheet", "header", "measure") if (value := vars(self)[name]) not in ("", None)
        }
        lists = {name: getattr(self, name) for name in ("success", "failure", "skip", "keep")}
        columns = {"column": [f"{name}={role}" for name, role in self.columns.items()]}
        flags = [f"--{name}={value}" for name, values in (given | columns | lists).items() for value in values]
        return flags + {True: ["--transposed"], False: ["--no-transposed"], None: []}[self.transposed]

    def _headings(self, guessed: Sequence[Heading]) -> tuple[Heading, ...]:
        """Who owns a column follows from the roles that the columns end up with."""
        headings = [self._heading(k, each) for k, each in enumerate(guessed)]
        owned = [each for each in headings if each.owner and each.first_role in RESULTS]
        are_measures = 1 < len(owned) == len({each.role for each in owned})
        if are_measures or {*_NAMING} <= {each.role for each in headings}:
            headings = [each._replace(owner="") if each.is_a_solvers_only else each for each in headings]
        if not any(each.owner and each.first_role in MEASURES for each in headings):
            return tuple(headings)
        # Beside the solvers' own columns, a total or a best is nobody's.
        return tuple(
            each._replace(role="other") if each == first and not each.owner and each.role in RESULTS else each
            for each, first in zip(headings, guessed, strict=True)
        )

    def _heading(self, position: int, heading: Heading) -> Heading:
        if self.measure and heading.is_a_solvers_only and heading.first_role in (*MEASURES, UNSETTLED):
            heading = heading._replace(role=checked_role(self.measure))
        for name, text in self.columns.items():
            if name.casefold() in _names(position, heading):
                role, colon, owner = text.partition(":")
                heading = Heading(heading.title, checked_role(role), owner if colon else heading.owner)
        return heading


def _names(position: int, heading: Heading) -> set[str]:
    return {f"#{position + 1}", heading.title.casefold(), heading.label.casefold()}


def checked_role(text: str) -> str:
    roles = [{"time": "cpu_seconds"}.get(role, role) for role in text.lower().replace(" ", "").split("/")]
    if unknown := [role for role in roles if role not in ROLES]:
        raise CellError(f"{quoted(unknown[0])} is not a role. Choose from {', '.join(ROLES)}.")
    return "/".join(roles)
