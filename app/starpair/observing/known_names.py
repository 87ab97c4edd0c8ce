"""The names that a book already has, for a box to suggest."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from starpair.notation.fields import Field
from starpair.observing.session import Session
from starpair.reduction.coast.gauges import Gauge
from starpair.reduction.survey_observations import Observation


def marks_in(columns: Sequence[Field], rows: Iterable[Mapping[str, Any]]) -> list[str]:
    """The marks that rows name, in their order and with repetitions."""
    naming = [column for column in columns if column.kind.name == "mark"]
    items = (item for row in rows for c in naming for item in c.kind.items(row.get(c.key)))
    return [str(item) for item in items if item != ""]


def surveyed_points(session: Session) -> list[str]:
    """Those that the survey's pages observe. The network is not adjusted for it."""
    handed = session.reducer.handed(session.book, Observation)
    ends = (name for o in handed if isinstance(o, Observation) for name in (o.at, o.to))
    return list(dict.fromkeys(ends))


def gauge_names(session: Session) -> list[str]:
    handed = session.reducer.handed(session.book, Gauge)
    return list(dict.fromkeys(gauge.name for gauge in handed if isinstance(gauge, Gauge)))
