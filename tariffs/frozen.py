"""A quicker way to make instances of a frozen dataclass.

The constructor of a frozen dataclass sets each field through a call of `object.__setattr__`,
which takes about three times as long as an assignment. For an estimate's lines and blocks that
adds up to a sixth of its time.
"""

from dataclasses import field, fields, make_dataclass
from typing import Any, TypeVar

Frozen = TypeVar("Frozen")


def quick_constructor(frozen: type[Frozen]) -> type[Frozen]:
    """Something to call in place of the class, with the same arguments and the same result.

    The class must have slots, and neither default factories nor a `__post_init__`. The instance
    begins as one of a subclass that allows assignment, and takes the frozen class once it is full.
    """
    dataclass: Any = frozen

    def freeze(instance: Any) -> None:
        instance.__class__ = frozen

    same_fields = [
        (entry.name, entry.type, field(default=entry.default, kw_only=entry.kw_only is True))
        for entry in fields(dataclass)
    ]
    unfrozen: Any = make_dataclass("Unfrozen", same_fields, namespace={"__post_init__": freeze})
    members = {
        "__slots__": (),
        "__init__": unfrozen.__init__,
        "__post_init__": freeze,
        "__setattr__": object.__setattr__,
        "__delattr__": object.__delattr__,
    }
    return type(f"Unfinished{frozen.__name__}", (frozen,), members)
