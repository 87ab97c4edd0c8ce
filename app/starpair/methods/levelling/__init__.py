"""Spirit levelling (Handbuch 1906, § 63)."""

from starpair.methods.levelling.runs import reduce_levelling
from starpair.notation import kinds
from starpair.notation.fields import Field, is_blank
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.survey import lines
from starpair.reduction.survey_observations import Observation

_STAFF = kinds.number("m", -100, 100, many=True)  # an inverted staff reads negative


def _staff(key: str, label: str, note: str) -> Field:
    return Field(
        key, label, _STAFF, note, required=True, when=lambda row: is_blank(row.get("difference"))
    )


LEVELLING = Method(
    "levelling",
    "Levelling",
    "A staff read back and fore at each set-up of a level.",
    (
        lines.FROM,
        lines.TO,
        _staff("back", "Back", "the staff on the point left behind"),
        _staff("fore", "Fore", "the staff on the point ahead"),
        Field(
            "difference",
            "Height difference",
            kinds.number("m", -1e4, 1e4),
            "instead of staff readings; positive uphill",
            rare=True,
        ),
        lines.SIGMA_M,
    ),
    reduce_levelling,
    needs=Need(0),
    gives=(Observation,),
    constants=("levelling_sigma",),
    goal=Goal.SURVEY,
    propose=lines.next_leg,
)
