"""YAML as plain text, lists and mappings that know their line."""

from collections.abc import Collection
from typing import Any

from fwbrules.model.source import Place
from fwbrules.values.frozen import FrozenDict


class Scalar(str):
    __slots__ = ("place",)
    place: Place

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


class Items(tuple[Any, ...]):
    place: Place


class Fields(FrozenDict[Any, Any]):
    """Its keys are `Scalar`s too."""

    __slots__ = ("place",)
    place: Place

    def without(self, names: Collection[str]) -> "Fields":
        rest = Fields({key: value for key, value in self.items() if key not in names})
        rest.place = self.place
        return rest

    def key(self, name: str) -> Scalar:
        return next(key for key in self if key == name)  # type: ignore[no-any-return]

    def text(self, name: str) -> str | None:
        """A field for people, on one line."""
        return " ".join(self[name].split()) if name in self else None

    def flag(self, name: str) -> bool:
        return str(self.get(name)).lower() == "true"


Node = Scalar | Items | Fields
