"""An array as a formula for its entries, and the arrays that are computed whole and then read."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from hcdhz.formula.tree import Node, name, substituted

ROW, COLUMN = "row index", "column index"  # no text can spell these names
AXES = (ROW, COLUMN)


class Array(NamedTuple):
    """A number, a vector or a matrix. `term` is the entry at ROW and COLUMN, which count as the text's indices do."""

    term: Node
    shape: tuple[Node, ...] = ()
    bands: Mapping[int, Node] = MappingProxyType({})  # by offset, the entry in ROW; all others are 0
    is_row: bool = False  # written across, as MATLAB's [1 2] and 1:n are
    is_transposed: bool = False

    @property
    def is_vector(self) -> bool:
        return len(self.shape) == 1

    @property
    def is_matrix(self) -> bool:
        return len(self.shape) == 2

    @property
    def lies_across(self) -> bool:
        return self.is_row != self.is_transposed

    @property
    def trees(self) -> tuple[Node, ...]:
        return (*self.shape, *(self.bands.values() or [self.term]))

    def at(self, *indices: Node) -> Node:
        return substituted(self.term, dict(zip(AXES, indices, strict=False)))

    def holding(self, term: Node) -> "Array":
        return self._replace(term=term, bands={})


def row_index(at: int) -> Node:
    return name(ROW, at)


def column_index(at: int) -> Node:
    return name(COLUMN, at)


class Store(NamedTuple):
    """Entries laid flat, row by row. They come, by `kind`, from:

    data (the column of the store's name), noise and uniform (a seed), joined (arrays, one after another),
    product (a matrix, what it multiplies, and the same product as a sum).
    """

    kind: str
    size: Node
    parts: tuple[Array, ...] = ()

    @property
    def trees(self) -> tuple[Node, ...]:
        parts = self.parts[:2] if self.kind == "product" else self.parts
        return (self.size, *(tree for part in parts for tree in part.trees))
