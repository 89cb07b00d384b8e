"""Changes several rows at once, where others may be changing some of the same."""

from typing import Any

from django.db.models import QuerySet, Subquery


class _Locked(Subquery):
    """Unlike `select_for_update` it needs no transaction, in the middle of which a frozen process would keep locks."""

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return self.as_sql(compiler, connection, template="(%(subquery)s FOR UPDATE)")


def update_in_order(rows: QuerySet[Any], **values: object) -> int:
    """Locks the rows by id. Two plain UPDATEs may meet them in opposite orders, and deadlock."""
    return rows.filter(pk__in=_Locked(rows.order_by("pk").values("pk"))).update(**values)
