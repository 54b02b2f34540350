"""Objects as plain data for JSON, and back. cattrs does the work, from the types of their fields.

A dataclass is stored as a mapping, and a named tuple as a list. Stored files must go on opening, so
a class whose form differs from that declares how: by a `RecordForm`, or through `store_as`.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache
from types import UnionType
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, get_args

Kind = TypeVar("Kind")


class RecordForm(NamedTuple):
    """How a dataclass is stored, where that is not simply each field under its name.

    Attributes:
        kept: The fields that are stored, in their order, if that is not all in the usual order.
        renamed: The key of each field that has another name in files.
        if_given: The fields that are left out at their defaults, or True for all.
    """

    kept: tuple[str, ...] = ()
    renamed: Mapping[str, str] = {}
    if_given: tuple[str, ...] | bool = ()


class Recordable:
    """The base of a dataclass that files hold."""

    _form: ClassVar[RecordForm] = RecordForm()

    def to_record(self) -> Any:
        """Return the object as plain data that can be written as JSON."""
        return to_record(self)

    @classmethod
    def from_record(cls, record: Any) -> Self:
        """Rebuild an object from its stored form.

        Args:
            record: What `to_record` returned, perhaps after a trip through JSON.

        Returns:
            An object equal to the one that was stored.
        """
        return from_record(record, cls)


def to_record(value: object) -> Any:
    """Any object as plain data."""
    return _converter().unstructure(value)


def from_record(record: Any, kind: type[Kind]) -> Kind:
    """The object of this type that some plain data describes."""
    value: Kind = _converter().structure(record, kind)
    return value


_OWN_FORMS: dict[Any, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {}


def store_as(kind: Any, *, write: Callable[[Any], Any], read: Callable[[Any], Any]) -> None:
    """Give a type a form of its own: `write` makes its plain data, and `read` takes that."""
    _OWN_FORMS[kind] = (write, read)


def store_by_name(kind: Any) -> None:
    """Store a named tuple as a mapping."""
    store_as(kind, write=kind._asdict, read=lambda record: _reader_by_name(kind)(record, kind))


@cache
def _reader_by_name(kind: Any) -> Any:
    from cattrs.cols import namedtuple_dict_structure_factory

    return namedtuple_dict_structure_factory(kind, _converter())


@cache
def _converter() -> Any:
    """It is made on first use, since most commands store nothing."""
    from cattrs import Converter, override
    from cattrs.cols import is_namedtuple
    from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn

    converter = Converter(detailed_validation=False)

    def overrides(kind: Any) -> dict[str, Any]:
        kept, renamed, if_given = kind._form
        return {
            field.name: override(
                omit=bool(kept) and field.name not in kept,
                rename=renamed.get(field.name),
                omit_if_default=if_given is True or field.name in if_given,
            )
            for field in fields(kind)
        }

    def writer(kind: Any) -> Callable[[Any], Any]:
        write = make_dict_unstructure_fn(kind, converter, **overrides(kind))
        if not (order := kind._form.kept):
            return write

        def in_order(value: Any) -> dict[str, Any]:
            record = write(value)
            return {key: record[key] for key in order}

        return in_order

    def is_stored(kind: Any) -> bool:
        return isinstance(kind, type) and issubclass(kind, Recordable)

    def is_either(kind: Any) -> bool:
        return isinstance(kind, UnionType) and len(set(get_args(kind)) - {type(None)}) > 1

    # A later rule overrules an earlier one. JSON writes a named tuple as it is, and a value of
    # either of two types is already plain.
    converter.register_unstructure_hook_func(is_namedtuple, lambda value: value)
    converter.register_structure_hook_func(is_either, lambda record, _: record)
    converter.register_unstructure_hook_factory(is_stored, writer)
    converter.register_structure_hook_factory(
        is_stored, lambda kind: make_dict_structure_fn(kind, converter, **overrides(kind))
    )
    has_own_form = _OWN_FORMS.__contains__
    converter.register_unstructure_hook_factory(has_own_form, lambda kind: _OWN_FORMS[kind][0])
    converter.register_structure_hook_factory(
        has_own_form, lambda kind: lambda record, _: _OWN_FORMS[kind][1](record)
    )
    return converter
