"""JSON in which every large part is stored once. Neighbouring settings often give the very same run."""

from typing import Any

from hcdhz.player.packing import script_json

_SMALL = 24  # characters, below which a part is shorter than it would be to refer to it


class Pool:
    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self.size = 0  # of `text()`, in bytes

    def add(self, value: Any) -> Any:
        """What to write in the value's place. static/take-home/grid.js puts the value back."""
        if isinstance(value, dict):
            value = {key: self.add(part) for key, part in value.items()}
        elif isinstance(value, list | tuple):
            if value and isinstance(value[0], dict | list | str):
                value = [self.add(part) for part in value]
        elif not isinstance(value, str) or len(value) < _SMALL:
            return value
        text = script_json(value)
        if len(text) < _SMALL:
            return value
        if text not in self._numbers:
            self._numbers[text] = len(self._numbers)
            self.size += len(text) + 1
        return {"$": self._numbers[text]}

    def shrink_to(self, size: int) -> None:
        """Forget all that was added since the pool had this size."""
        while self.size > size:
            self.size -= len(self._numbers.popitem()[0]) + 1

    def text(self) -> str:
        return f"[{','.join(self._numbers)}]"
