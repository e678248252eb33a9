"""The Scene: one frozen value behind every link, file, preset, lesson and cache key."""

from dataclasses import dataclass

from hcdhz.methods import PAPERS_METHODS, Method
from hcdhz.methods.numbers import write_number
from hcdhz.problems.presets import presets
from hcdhz.scene.errors import SceneError, as_scene_error
from hcdhz.scene.function import OwnFunction
from hcdhz.scene.problem import MOST_VARIABLES, Problem
from hcdhz.solver import Settings

VIEWS = ("auto", "contours", "surface", "fit", "classifier", "signal", "image", "spectrum", "stretch")
MOST_METHODS = 50
MOST_ITERATIONS = 100_000
MOST_SECONDS = 120.0
_LONGEST_SHOWN_START = 100


@dataclass(frozen=True)
class Scene(Problem):
    """The defaults are the paper's settings, and part of the link format: a missing key takes its default.

    Numbers are checked at once, and the texts by `checked`.
    """

    methods: tuple[Method, ...] = PAPERS_METHODS
    shared: Settings = Settings(seconds=5.0)  # noqa: RUF009 (it is frozen)
    view: str = "auto"
    plane: tuple[int, int] | None = None  # two coordinates, counted from 1; None: the principal directions

    def __post_init__(self) -> None:
        check_budgets(self.shared)
        for broken, message in [
            (self.view not in VIEWS, f"The view must be one of {', '.join(VIEWS)}."),
            (not 1 <= self.n <= MOST_VARIABLES, f"n must be between 1 and {MOST_VARIABLES:,}."),
            (self.jitter < 0, "The seed of a perturbed start must be 0 or more."),
            (not self.methods, "Choose at least one method."),
            (len(self.methods) > MOST_METHODS, f"A scene can have at most {MOST_METHODS} methods."),
            (len(set(self.names)) < len(self.methods), "Two methods have one name."),
            (self.plane and min(self.plane) < 1, "A plane's coordinates are counted from 1."),
            (self.plane and min(self.plane) == max(self.plane), "A plane needs two different coordinates."),
        ]:
            if broken:
                raise SceneError(message)
        with as_scene_error():
            for method in self.methods:
                self.settings(method)

    def checked(self) -> "Scene":
        """This scene, once its formula, start and plane have proved usable."""
        n = len(self.start())
        if self.plane and 2 < n < max(self.plane):
            raise SceneError(f"The plane uses coordinate {max(self.plane)}, but f has {n} variables.")
        with as_scene_error():
            for method in self.methods:
                method.check_size(n)
        return self

    @property
    def names(self) -> list[str]:
        return [method.name for method in self.methods]

    def settings(self, method: Method) -> Settings:
        return method.settings(self.shared)


def check_budgets(settings: Settings) -> None:
    if settings.maxiter > MOST_ITERATIONS:
        raise SceneError(f"The iteration budget can be at most {MOST_ITERATIONS:,}.")
    if settings.seconds > MOST_SECONDS:
        raise SceneError(f"The time budget can be at most {MOST_SECONDS:g} seconds.")


def function_scene(function: OwnFunction) -> Scene:
    """It can be run for as long as someone holds the function."""
    is_short = function.n <= _LONGEST_SHOWN_START
    return Scene(function.label, ", ".join(map(write_number, function.start)) if is_short else "")


_opening_function: OwnFunction | None = None


def open_on(function: OwnFunction) -> None:
    global _opening_function
    _opening_function = function


def opening_scene() -> Scene:
    """What the app shows when its link says nothing: the command's function, or else the first preset."""
    if _opening_function:
        return function_scene(_opening_function)
    preset = next(iter(presets().values()))
    return Scene(preset.formula, preset.start)
