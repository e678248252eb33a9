"""Lowering the arrays that are computed whole: data, lists, and products with a matrix."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hcdhz.formula.compile.graph import Graph, Value
from hcdhz.formula.compile.lowering import Lowering, Scope
from hcdhz.formula.errors import MAX_TERMS, Refusal
from hcdhz.formula.expand.arrays import COLUMN, ROW, Array, Store
from hcdhz.formula.expand.meaning import Meaning
from hcdhz.formula.tree import Node


class ArrayLowering(Lowering):
    def __init__(self, meaning: Meaning, size: int | None, data: Mapping[str, Any]) -> None:
        super().__init__(size, meaning.variables, meaning.first_index)
        if meaning.vector and meaning.variables:
            self.offset = meaning.variables.index(f"{meaning.vector}{self.first}")
        self._stores, self._data = meaning.expansion.stores, data
        self._stored: dict[str, Value] = {}
        self._tables: dict[Value, Value] = {}

    def lower(self, node: Node, scope: Scope) -> Value:
        if node.kind == "within":
            return self.index(node, scope, self.count(node.parts[1], scope))
        if node.kind != "stored":
            return super().lower(node, scope)
        store = self._stores[node.text]
        size = self.count(store.size, {})
        if node.text not in self._stored:
            self.spend(size, node)
            self._stored[node.text] = self._store(store, node, size)
        position = self.graph.subtract(self.index(node, scope, size), self.graph.number(self.first))
        return self.graph.take(self._stored[node.text], position)

    def shape(self, array: Array) -> list[int]:
        return [self.count(size, {}) for size in array.shape]

    def flat(self, array: Array) -> Value:
        """Its entries, row by row; or one number, if they are all the same."""
        graph, shape = self.graph, self.shape(array)
        if len(shape) < 2:
            return self.lower(array.term, {ROW: graph.ramp(self.first, 1, graph.range(shape[0]))} if shape else {})
        rows, columns = shape
        if rows * columns > MAX_TERMS:
            problem = f"The matrix@ has {rows * columns:,} entries; the limit is {MAX_TERMS:,}."
            raise Refusal(f"{problem} A banded one can be larger: write it with diag and tridiag.", array.term.at)
        position, width = graph.ramp(0, 1, graph.range(rows * columns)), graph.number(columns)
        row, column = graph.call("floor", graph.divide(position, width)), graph.call("mod", position, width)
        self.bounds.know(row, 0, rows - 1)
        first = graph.number(self.first)
        return self.lower(array.term, {ROW: graph.add(row, first), COLUMN: graph.add(column, first)})

    def numbers(self, value: Value, size: int, at: int) -> Any:
        """What a constant stands for."""
        entries = self.computed(value, at)
        if not np.isfinite(entries).all():
            raise Refusal("An entry of the array@ is infinite or has no real value. Check its formula.", at)
        return np.full(size, entries) if np.ndim(entries) == 0 else entries

    def _store(self, store: Store, node: Node, size: int) -> Value:
        if store.kind == "data":
            return self.graph.table(self._data[node.text])
        if store.kind == "joined":
            return self._joined(store.parts, size, node.at)
        if store.kind == "product":
            return self._product(store, node)
        seed = self.lower(store.parts[0].term, {}).number
        if seed is None or seed < 0 or not seed.is_integer():
            raise Refusal("The seed@ must be a whole number, 0 or more.", store.parts[0].term.at)
        # The bit stream of PCG64 is fixed for good, which Generator's distributions are not.
        bits = np.random.PCG64([int(seed), store.kind == "noise"]).random_raw(2 * size)
        u, v = (((bits >> 11) + 0.5) / 2.0**53).reshape(size, 2).T
        return self.graph.table(np.sqrt(-2 * np.log(u)) * np.cos(2 * np.pi * v) if store.kind == "noise" else u.copy())

    def _joined(self, parts: tuple[Array, ...], size: int, at: int) -> Value:
        graph = self.graph
        values, sizes = [self.flat(part) for part in parts], [math.prod(self.shape(part)) for part in parts]
        if len(parts) == 1 and values[0].varying:
            return values[0]
        if not any(value.varying for value in values):
            return graph.table(np.concatenate([self.numbers(*part, at) for part in zip(values, sizes, strict=True)]))
        starts = np.cumsum([0, *sizes[:-1]]).tolist()
        places = [
            graph.ramp(start, 1, graph.range(count)) if part.shape else graph.number(start)
            for start, count, part in zip(starts, sizes, parts, strict=True)
        ]
        return graph.scatter(zip(places, values, strict=True), graph.range(size))

    def _product(self, store: Store, node: Node) -> Value:
        matrix, other, as_sum = store.parts
        graph, (rows, columns) = self.graph, self.shape(matrix)
        if matrix.bands and other.is_vector:
            return self._banded(matrix.bands, self.flat(other), rows, columns, node)
        left, right = self.flat(matrix), self.flat(other)
        if left.varying or (right.varying and other.is_matrix):
            return self.flat(as_sum)
        if left not in self._tables or not left.domain:
            self._tables[left] = graph.table(self.numbers(left, self.spend(rows * columns, node), node.at))
        table = self._tables[left]
        entries = table.data.entries.reshape(rows, columns)
        if not right.varying:
            width = math.prod(self.shape(other)) // columns
            if rows * columns * width > 500 * MAX_TERMS:
                raise Refusal("The product of the matrices@ takes too many operations. Use a smaller n.", node.at)
            return graph.table((entries @ self.numbers(right, columns * width, node.at).reshape(columns, -1)).ravel())

        def multiply(graph: Graph, other: Value) -> Value:
            return graph.matvec(table, other, rows, columns, is_transposed=False)

        if right.domain and np.array_equal(entries, entries.T):
            graph.symmetric[multiply(graph, right)] = (right, multiply)
        return multiply(graph, right)

    def _banded(self, bands: Mapping[int, Node], vector: Value, rows: int, columns: int, node: Node) -> Value:
        graph = self.graph
        diagonals: dict[int, Value] = {}
        domains = {k: graph.range(length) for k in bands if (length := min(rows + min(k, 0), columns - max(k, 0))) > 0}
        for k in sorted(domains, key=abs):
            self.spend(domains[k].size, node)
            diagonals[k] = self.lower(bands[k], {ROW: graph.ramp(self.first - min(k, 0), 1, domains[k])})

        def multiply(graph: Graph, other: Value) -> Value:
            entries = []
            for k, diagonal in diagonals.items():
                row, column = (graph.ramp(max(shift, 0), 1, domains[k]) for shift in (-k, k))
                entries.append((row, graph.multiply(diagonal, graph.take(other, column))))
            return graph.scatter(entries, graph.range(rows))

        is_symmetric = rows == columns and all(diagonals.get(-k) is d and not d.varying for k, d in diagonals.items())
        if is_symmetric and vector.domain:
            graph.symmetric[multiply(graph, vector)] = (vector, multiply)
        return multiply(graph, vector)
