"""Named columns of numbers, and their spelling in a link."""

import hashlib
import threading
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from hcdhz.cache import Cache
from hcdhz.formula import is_name
from hcdhz.methods.numbers import write_number
from hcdhz.scene.errors import SceneError
from hcdhz.solver.result import Vector

MOST_ROWS, MOST_COLUMNS, MOST_NUMBERS = 100_000, 50, 500_000
LONGEST_NAME = 40
_LONGEST_INLINE = 4000
_MOST_REMEMBERED = 32


class Data(Mapping[str, Vector]):
    """It never changes, and is hashed and compared by its digest, so a Scene that holds it stays cheap."""

    def __init__(self, columns: Mapping[str, ArrayLike]) -> None:
        if not hasattr(columns, "items"):  # a DataFrame has them too
            raise SceneError("The data must give each column a name, as in {'t': [0, 1], 'y': [5, 3]}.")
        self.columns = {str(name): _checked_column(str(name), numbers) for name, numbers in columns.items()}
        self.rows = _checked_rows(self.columns)
        digest = hashlib.blake2b(",".join(self.columns).encode(), digest_size=12)
        for column in self.columns.values():
            digest.update(column.astype("<f8").tobytes())
        self.digest = digest.hexdigest()
        _remember(self)

    def __getitem__(self, name: str) -> Vector:
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Data) and other.digest == self.digest

    def __repr__(self) -> str:
        return f"<Data: {self.rows:,} rows of {', '.join(self)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Data, (self.columns,)

    @property
    def reference(self) -> str:
        """Names the data for as long as this process remembers it."""
        return f"@{self.digest}"

    @cached_property
    def key(self) -> str:
        """Its spelling in a link: the numbers if they are few, and else the reference."""
        if 2 * self.rows * len(self) > _LONGEST_INLINE:
            return self.reference
        text = ";".join(f"{name}={','.join(map(write_number, column))}" for name, column in self.items())
        return text if len(text) <= _LONGEST_INLINE else self.reference

    @property
    def fits_a_link(self) -> bool:
        return self.key != self.reference


def _checked_column(name: str, numbers: ArrayLike) -> Vector:
    if len(name) > LONGEST_NAME or not is_name(name):
        advice = "Use one word that is not a function, e, pi or n."
        raise SceneError(f'"{name[:LONGEST_NAME]}" cannot name a column. {advice}')
    try:
        column = np.array(numbers, dtype=complex if np.iscomplexobj(numbers) else float)
    except (TypeError, ValueError, OverflowError) as error:
        raise SceneError(f"The column {name} must be a list of numbers: {str(error)[:100]}.") from None
    if column.ndim != 1 or np.iscomplexobj(column):
        raise SceneError(f"The column {name} must be a flat list of real numbers.")
    if not np.isfinite(column).all():
        raise SceneError(f"Entry {np.isfinite(column).argmin() + 1} of the column {name} is not a finite number.")
    column.flags.writeable = False
    return column


def _checked_rows(columns: Mapping[str, Vector]) -> int:
    rows = max(map(len, columns.values()), default=0)
    if not rows:
        raise SceneError("The data has no numbers.")
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column):,}" for name, column in columns.items())
        raise SceneError(f"The columns must be of one length, but {lengths}.")
    check_size(rows, len(columns))
    return rows


def check_size(rows: int, columns: int, has: str = "has") -> None:
    for count, what, most in [
        (rows, "rows", MOST_ROWS),
        (columns, "columns", MOST_COLUMNS),
        (rows * columns, "numbers", MOST_NUMBERS),
    ]:
        if count > most:
            raise SceneError(f"The data {has} {count:,} {what}, and the limit is {most:,}.")


# A reference finds data that anything still holds. The latest are held here, so that a page can be reloaded.
_in_use: WeakValueDictionary[int, Data] = WeakValueDictionary()
_latest = Cache[Data](_MOST_REMEMBERED)
_lock = threading.Lock()


def _remember(data: Data) -> None:
    with _lock:
        _in_use[id(data)] = data
    _latest.get(data.digest, lambda _: data)


def read_data(text: str) -> Data | None:
    """From `t=0,1,2;y=5,3,2`, or from a reference."""
    text = text.strip()
    if not text.startswith("@"):
        return _inline(text) if text else None
    with _lock:
        found = next((data for data in _in_use.values() if data.reference == text), None)
    if found is None:
        raise SceneError("The data was too long for a link, and this server does not hold it. Open the scene's file.")
    return found


@lru_cache(maxsize=8)  # the link comes with every frame of a drag
def _inline(text: str) -> Data:
    parts = [part.partition("=") for part in text.split(";") if part.strip()]
    columns = {name.strip(): numbers.replace("−", "-").split(",") for name, sign, numbers in parts if sign}
    if len(columns) < len(parts):
        raise SceneError("Write each column once, as in t=0,1,2;y=5,3,2.")
    return Data(columns)
