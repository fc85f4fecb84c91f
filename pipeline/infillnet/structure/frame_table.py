"""`FrameTable`: frames of any shapes in their order, which it hands out as `FrameGroup`s."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.structure.group import MEMBER_AXES, FrameGroup, member_shape
from infillnet.support.arrays import Array, Values, concatenate, length_of, take

FRAMES = "<frames>"
"""Among the columns of resolved rows or of a dataset, the one that holds the `FrameTable`."""
_ABOVE_THE_MOST_BAYS = 1000  # also those of a building, so that storeys and bays make one number

Shape = tuple[int, int]
"""The numbers of storeys and of bays."""


def rows_by_shape(columns: Values, among: Array | None = None) -> dict[Shape, Array]:
    """The rows of each shape, by rising storeys; all, or those in the mask `among`. A bad row may have no shape."""
    codes = columns["storeys"] * _ABOVE_THE_MOST_BAYS + columns["bays"]
    has_shape = ~np.isnan(codes)
    rows = np.flatnonzero(has_shape if among is None else has_shape & among)
    if not len(rows):
        return {}
    rows = rows[np.argsort(codes[rows].astype(np.uint16), kind="stable")]  # 16 bits sort in linear time
    of_each_shape = np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1)
    return {divmod(int(codes[own[0]]), _ABOVE_THE_MOST_BAYS): own for own in of_each_shape}


@dataclass(frozen=True, eq=False)
class FrameTable:
    """The frames of a table. It is indexed and concatenated like an array, so it can stand among other columns.

    A user's own inputs stand in one too. They have no members, so only `largest` is asked of it.
    """

    largest: Values
    """One number for each frame and column: its value, or the largest where its members differ."""
    _members: Mapping[Shape, Values] = field(default_factory=dict)
    """For each shape, the columns in which some frame's members differ, with the values of all its frames."""

    @cached_property
    def groups(self) -> list[FrameGroup]:
        """The frames by shape, with rising storeys."""
        if not self._rows:
            return []
        order = np.concatenate(list(self._rows.values()))
        # One pass over each column is much faster than one for each group.
        in_order = {name: cells[None, None, order].astype(float, copy=False) for name, cells in self.largest.items()}
        groups = []
        start = 0
        for shape, rows in self._rows.items():
            own = slice(start, start + len(rows))
            values = {name: cells[..., own] for name, cells in in_order.items()}
            groups.append(FrameGroup(rows, *shape, {**values, **self._members.get(shape, {})}))
            start += len(rows)
        return groups

    def each(self, of_group: Callable[[FrameGroup], Array], dtype: type = float) -> Array:
        """One value for each frame in the table's order, from a function that gives those of a group."""
        values: Array = np.zeros(len(self), dtype=dtype)
        for group in self.groups:
            values[group.rows] = of_group(group)
        return values

    def frame(self, row: int) -> FrameGroup:
        """A single frame, whose arrays are indexed [storey, position]."""
        (group,) = self[row : row + 1].groups
        return group.part(0)

    @cached_property
    def listed_names(self) -> list[str]:
        """The columns in which some frame's members may differ."""
        listed = {name for members in self._members.values() for name in members}
        return [name for name in self.largest if name in listed]

    def lists(self, name: str) -> Iterator[tuple[Array, Array]]:
        """For each shape: the rows whose members differ in a column, and their values by [storey, position, row]."""
        for group in self._groups_with_lists():
            if name in self._members[group.storeys, group.bays]:
                differs = group.differs(name)
                yield group.rows[differs], group[name][..., differs]

    def differs(self, name: str) -> Array:
        """Which frames have members that differ in a column."""
        differs = np.zeros(len(self), dtype=bool)
        for rows, _ in self.lists(name):
            differs[rows] = True
        return differs

    @cached_property
    def is_irregular(self) -> Array:
        """Which frames have members that differ in any column."""
        return self._in_any_list(FrameGroup.differs)

    @cached_property
    def irregular_groups(self) -> list[FrameGroup]:
        """The groups without their regular frames, for which there are quicker formulas."""
        groups = []
        for group in self._groups_with_lists():
            irregular = np.flatnonzero(self.is_irregular[group.rows])
            if len(irregular):
                groups.append(group if len(irregular) == len(group.rows) else group.part(irregular))
        return groups

    @property
    def is_asymmetric(self) -> Array:
        """Which frames differ from their mirror image."""

        def differs_from_mirror_image(group: FrameGroup, name: str) -> Array:
            values = group[name]
            mirrored = values[:, ::-1]
            is_empty_in_both = np.isnan(values) & np.isnan(mirrored)
            return ((values != mirrored) & ~is_empty_in_both).any(axis=MEMBER_AXES)

        return self._in_any_list(differs_from_mirror_image)

    @property
    def largest_first(self) -> Array:
        """The rows in an order that keeps those of one shape together, from the largest."""
        return np.lexsort((-self.largest["bays"], -self.largest["storeys"]))

    def mirrored(self) -> "FrameTable":
        """The frames with left and right exchanged. A push to the right on these is one to the left on the frames."""
        members = {
            shape: {name: values[:, ::-1] for name, values in own.items()} for shape, own in self._members.items()
        }
        return FrameTable(self.largest, members)

    def only(self, names: Collection[str]) -> "FrameTable":
        """The table with just these columns."""
        members = {shape: {n: own[n] for n in own if n in names} for shape, own in self._members.items()}
        return FrameTable({name: self.largest[name] for name in names}, members)

    def without(self, name: str) -> "FrameTable":
        return self.only([other for other in self.largest if other != name])

    def with_column(self, name: str, cells: Array) -> "FrameTable":
        """The table with one number for each frame in a column that has no lists."""
        return FrameTable({**self.largest, name: cells}, self._members)

    def with_columns(self, columns: Values) -> "FrameTable":
        """The same for several columns."""
        return FrameTable({**self.largest, **columns}, self._members)

    def with_members(self, groups: Iterable[FrameGroup]) -> "FrameTable":
        """The table in which the frames of these groups have the groups' values. A group need hold only some columns.

        A column that any group holds loses its earlier lists. Members that are all alike become one number.
        """
        parts: dict[str, dict[Shape, list[FrameGroup]]] = defaultdict(lambda: defaultdict(list))
        for group in groups:
            for name in group.values:
                parts[name][group.storeys, group.bays].append(group)
        largest = dict(self.largest)
        members = {shape: dict(own) for shape, own in self.only(largest.keys() - parts.keys())._members.items()}
        for name, by_shape in parts.items():
            largest[name] = largest[name].astype(float) if name in largest else np.full(len(self), np.nan)
            for shape, own in by_shape.items():
                given = _joined(own, [name])
                largest[name][given.rows] = given.largest(name)
                if (differs := given.differs(name)).any():
                    values = np.tile(largest[name][self._rows[shape]], (*member_shape(name, *shape), 1))
                    values[..., self._places[given.rows[differs]]] = given[name][..., differs]
                    members.setdefault(shape, {})[name] = values
        return FrameTable(largest, members)

    def __len__(self) -> int:
        return length_of(self.largest)

    def __getitem__(self, rows: Array | slice) -> "FrameTable":
        largest = take(self.largest, rows)
        if not self._members:
            return FrameTable(largest)
        places = self._places[rows]
        members = {
            shape: {name: values.take(places[own], axis=-1) for name, values in self._members[shape].items()}
            for shape, own in rows_by_shape(largest).items()
            if shape in self._members
        }
        return FrameTable(largest, members)

    @classmethod
    def joined(cls, tables: Sequence["FrameTable"]) -> "FrameTable":
        """The frames of these tables, which have the same columns, one after the other."""
        members = {}
        for shape in {shape for table in tables for shape in table._members}:
            groups = [table._group_of[shape] for table in tables if shape in table._rows]
            names = {name for table in tables for name in table._members.get(shape, ())}
            members[shape] = _joined(groups, names).values
        return cls(concatenate([table.largest for table in tables]), members)

    def __array_function__(self, function: Any, _types: Any, arguments: Any, _options: Any) -> Any:
        return self.joined(arguments[0]) if function is np.concatenate else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return FrameTable, (self.largest, self._members)  # its groups are quicker to make again than to send

    @cached_property
    def _rows(self) -> dict[Shape, Array]:
        return rows_by_shape(self.largest)

    @cached_property
    def _group_of(self) -> dict[Shape, FrameGroup]:
        return dict(zip(self._rows, self.groups, strict=True))

    @cached_property
    def _places(self) -> Array:
        """Each frame's position in its group."""
        places = np.zeros(len(self), dtype=np.intp)
        for rows in self._rows.values():
            places[rows] = np.arange(len(rows))
        return places

    def _groups_with_lists(self) -> list[FrameGroup]:
        return [self._group_of[shape] for shape in self._members]

    def _in_any_list(self, test: Callable[[FrameGroup, str], Array]) -> Array:
        """Which frames pass the test in any column that has lists."""
        passes = np.zeros(len(self), dtype=bool)
        for group in self._groups_with_lists():
            for name in self._members[group.storeys, group.bays]:
                passes[group.rows] |= test(group, name)
        return passes


def _joined(groups: Sequence[FrameGroup], names: Iterable[str]) -> FrameGroup:
    """Some columns of groups of one shape, as one group."""
    rows = np.concatenate([group.rows for group in groups])
    values = {name: np.concatenate([group[name] for group in groups], axis=-1) for name in names}
    return FrameGroup(rows, groups[0].storeys, groups[0].bays, values)


def frames_in(rows: Mapping[str, Any]) -> FrameTable:
    """The inputs among resolved rows or those of a dataset: their frames, or else the user's own columns."""
    frames = rows.get(FRAMES)
    return frames if isinstance(frames, FrameTable) else FrameTable(rows)


def as_column(frames: FrameTable) -> dict[str, Any]:
    """Frames in the form in which they stand beside other columns."""
    return {FRAMES: frames}


def with_largest(rows: Values) -> dict[str, Array]:
    """The rows with `FrameTable.largest` in the place of their frames, for what takes one number in each cell."""
    columns: dict[str, Array] = {}
    for name, cells in rows.items():
        columns |= cells.largest if isinstance(cells, FrameTable) else {name: cells}
    return columns
