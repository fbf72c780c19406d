"""A snapshot keeps a bench as it is, so that many cases can go on from there."""

import dataclasses
import functools
import io
import pickle
from enum import Enum
from typing import Any, Generic, TypeVar

from controller.maps.fields import Section

T = TypeVar("T")


@functools.cache
def _never_changes(kind: Any) -> bool:
    is_frozen = dataclasses.is_dataclass(kind) and kind.__dataclass_params__.frozen  # type: ignore[union-attr]
    return is_frozen or issubclass(kind, Section | Enum | type)


class Snapshot(Generic[T]):
    """Its copies share what cannot change, such as the map. With `plain` each has everything of its own."""

    def __init__(self, original: T, plain: bool = False) -> None:
        places: dict[int, int] = {}
        self._shared: list[object] = []

        def place_of(each: object) -> int | None:
            if plain or not _never_changes(type(each)):  # type: ignore[arg-type]
                return None
            if id(each) not in places:
                places[id(each)] = len(self._shared)
                self._shared.append(each)
            return places[id(each)]

        class Pickler(pickle.Pickler):
            persistent_id = staticmethod(place_of)

        Pickler(file := io.BytesIO()).dump(original)
        self._rest = file.getvalue()

    def copy(self) -> T:
        unpickler = pickle.Unpickler(io.BytesIO(self._rest))
        unpickler.persistent_load = self._shared.__getitem__  # type: ignore[method-assign]
        copy: T = unpickler.load()
        return copy
