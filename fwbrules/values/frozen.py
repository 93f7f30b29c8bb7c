"""What frozen dataclasses lack: a mapping that cannot be changed, and a pickle without caches."""

from dataclasses import fields
from typing import Any, NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


def by_fields(record: Any) -> tuple[Any, ...]:
    """The `__reduce__` of a dataclass that leaves out what its properties have cached."""
    return type(record), tuple(getattr(record, field.name) for field in fields(record))


class FrozenDict(dict[K, V]):
    """A dict without the methods that change it."""

    __slots__ = ()

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("this mapping cannot be changed")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)
