"""Queries whose SQL is written once. Django takes longer to write a small query than the database takes to run it."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, Generic, TypeVar, TypeVarTuple

from django.db import connections
from django.db.models import QuerySet
from django.db.transaction import TransactionManagementError

Keys = TypeVarTuple("Keys")
Row = TypeVar("Row")

LARGEST_INTEGER = 2**31 - 1  # that any integer column takes


class Prepared(Generic[*Keys, Row]):
    """Decorates a function from keys, each a str or a 64-bit int, to a queryset. A call gives the rows of now.

    The function runs once, on stand-ins. It may only compare columns with them, and may depend on nothing that changes.
    """

    def __init__(self, build: Callable[[*Keys], "QuerySet[Any, Row]"]) -> None:
        self._build: Callable[..., QuerySet[Any, Row]] = build
        self._statement: _Statement[Row] | None = None

    def __call__(self, *keys: *Keys) -> list[Row]:
        if self._statement is None:
            stand_ins = _stand_ins(keys)
            self._statement = _Statement(self._build(*stand_ins), stand_ins)
        return self._statement.rows(keys)

    def first(self, *keys: *Keys) -> Row | None:
        return next(iter(self(*keys)), None)


def _stand_ins(keys: Sequence[object]) -> list[int | str]:
    if not all(isinstance(key, int | str) for key in keys):
        raise TypeError(f"Each key of a prepared query is an int or a str, unlike {keys!r}.")
    return [LARGEST_INTEGER - place if isinstance(key, int) else f"Stand-in {place}" for place, key in enumerate(keys)]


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
        connection = connections[queryset.db]
        if queryset.query.select_for_update and connection.get_autocommit():
            raise TransactionManagementError("Outside a transaction, a lock would end with its query.")
        # Django still runs it, on this thread's connection, and makes the rows.
        vars(compiler).update(connection=connection, as_sql=lambda: (self._sql, values))
        vars(queryset.query).update(get_compiler=lambda using: compiler)
        return list(queryset)
