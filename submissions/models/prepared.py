"""Queries whose SQL is written once. Django takes longer to write a small query than the database takes to run it."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, Generic, ParamSpec, TypeVar

from django.db import connections
from django.db.models import QuerySet

Keys = ParamSpec("Keys")
Row = TypeVar("Row")

LARGEST_INTEGER = 2**31 - 1  # that any integer column takes


class Prepared(Generic[Keys, Row]):
    """Decorates a function from keys, each an int or a str, to a queryset. A call then gives the rows as they are now.

    The function runs once, on stand-ins. It may only compare columns with them, and may depend on nothing that changes.
    """

    def __init__(self, build: Callable[Keys, "QuerySet[Any, Row]"]) -> None:
        self._build: Callable[..., QuerySet[Any, Row]] = build
        self._statement: _Statement[Row] | None = None

    def __call__(self, *keys: Keys.args, **_: Keys.kwargs) -> list[Row]:
        if self._statement is None:
            stand_ins = [_stand_in(place, key) for place, key in enumerate(keys)]
            self._statement = _Statement(self._build(*stand_ins), stand_ins)
        return self._statement.rows(keys)

    def first(self, *keys: Keys.args, **named: Keys.kwargs) -> Row | None:
        return next(iter(self(*keys, **named)), None)


def _stand_in(place: int, key: object) -> int | str:
    if not isinstance(key, int | str):
        raise TypeError(f"A prepared query's key is an int or a str, not {key!r}.")
    return LARGEST_INTEGER - place if isinstance(key, int) else f"Stand-in {place}"


class _Statement(Generic[Row]):
    def __init__(self, queryset: "QuerySet[Any, Row]", stand_ins: Sequence[object]) -> None:
        self._queryset = queryset
        self._compiler = queryset.all().query.get_compiler(queryset.db)
        self._sql, self._values = self._compiler.as_sql()
        # For each value that stands for a key, the key's place.
        self._places = {at: stand_ins.index(value) for at, value in enumerate(self._values) if value in stand_ins}
        if len(set(self._places.values())) < len(stand_ins):
            raise ValueError(f"A key does not reach the SQL as it is: {self._sql}")

    def rows(self, keys: Sequence[object]) -> list[Row]:
        values = [keys[self._places[at]] if at in self._places else value for at, value in enumerate(self._values)]
        queryset, compiler = self._queryset.all(), copy(self._compiler)
        # Django still runs it, on this thread's connection, and makes the rows.
        vars(compiler).update(connection=connections[queryset.db], as_sql=lambda: (self._sql, values))
        vars(queryset.query).update(get_compiler=lambda using: compiler)
        return list(queryset)
