"""The schemas by which pydantic reads and dumps our containers. Only it calls these."""

from collections.abc import Callable
from typing import Any, get_args


def mapping_schema(cls: Any, source: Any, handler: Any) -> Any:
    """A table is a field like a dict, of its own types or else of its annotation's."""
    from pydantic_core import core_schema

    parts = map(handler.generate_schema, cls._item_types or get_args(source))
    return _schema(cls, core_schema.dict_schema(*parts), cls.to_dict)


def set_schema(cls: Any, source: Any, handler: Any) -> Any:
    """A set is a field like a list, which keeps its order."""
    from pydantic_core import core_schema

    parts = map(handler.generate_schema, get_args(source))
    return _schema(cls, core_schema.list_schema(*parts), list)


def _schema(cls: type, plain: Any, to_plain: Callable[[Any], Any]) -> Any:
    from pydantic_core import core_schema

    def validate(value: Any, as_plain: Callable[[Any], Any]) -> Any:
        if isinstance(value, cls):
            return value
        try:
            return cls(as_plain(value))
        except (TypeError, OverflowError) as error:  # pydantic reports only a ValueError
            raise ValueError(error) from None

    dump = core_schema.plain_serializer_function_ser_schema(to_plain, return_schema=plain)
    return core_schema.no_info_wrap_validator_function(validate, plain, serialization=dump)
