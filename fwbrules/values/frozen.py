"""Records and mappings that cannot be changed, and can be pickled."""

from typing import Any, ClassVar, NoReturn, Self, TypeVar, dataclass_transform

K = TypeVar("K")
V = TypeVar("V")


@dataclass_transform(frozen_default=True)
class Frozen:
    """The core's frozen dataclass. `dataclasses` would add a fifth to the time of a new process.

    >>> class Point(Frozen):
    ...     x: int
    ...     y: int = 0
    >>> Point(1).replace(y=2)
    Point(x=1, y=2)

    With `compare=(names)` only those fields make two records equal; with `compare=()`, a record
    equals only itself.
    """

    _fields: ClassVar[tuple[str, ...]]
    _compared: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls, compare: tuple[str, ...] | None = None) -> None:
        cls._fields = tuple(cls.__annotations__)
        cls._compared = cls._fields if compare is None else compare
        if not cls._compared:
            cls.__eq__, cls.__hash__ = object.__eq__, object.__hash__  # type: ignore[method-assign]

    def __init__(self, *values: object, **named: object) -> None:
        # A dict of its own: Python reads attributes slowly from the one that `vars` would make.
        named.update(zip(self._fields, values, strict=False))
        object.__setattr__(self, "__dict__", named)

    def replace(self, **changes: object) -> Self:
        return type(self)(**dict(zip(self._fields, self._values(), strict=True)) | changes)

    def _values(self, names: tuple[str, ...] = ()) -> tuple[object, ...]:
        return tuple([getattr(self, name) for name in names or self._fields])

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} cannot be changed")

    __delattr__ = __setattr__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return False
        return self is other or self._values(self._compared) == other._values(self._compared)

    def __hash__(self) -> int:
        return hash(self._values(self._compared))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()

    def __repr__(self) -> str:
        shown = (f"{name}={getattr(self, name)!r}" for name in self._compared)
        return f"{type(self).__name__}({', '.join(shown)})"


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
