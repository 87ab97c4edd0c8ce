"""How good the time is, in words for the observer."""

from dataclasses import dataclass

from starpair.notation import printing
from starpair.observing.checked_time import clock_check
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock

_FIT_FOR_LONGITUDE_S = 0.1  # 1.5″, and as much as an observer's own timing adds


@dataclass(frozen=True)
class TimeStatus:
    """`brief` stands beside the running clock. `is_troubled` asks for the observer's attention."""

    brief: str
    detail: str
    is_troubled: bool = False


def time_status(session: Session) -> TimeStatus:
    if not isinstance(session.time_source, ComputerClock):
        return TimeStatus("simulated", "The simulator's clock stands in for the computer's.")
    watch, check = session.time_watch, clock_check(session)
    trouble = f"{watch.trouble}." if watch.trouble else ""
    if check is None:
        if watch.source is None:
            return TimeStatus("not checked", "The computer's clock has not been checked.")
        if trouble:
            return TimeStatus("no time", trouble, is_troubled=True)
        return TimeStatus("checking…", f"Waiting for {watch.source.name}.")
    time = check.time
    # The running clock shows the computer's reading, so the error alone would mislead.
    decimals = 3 if time.sigma_s < _FIT_FOR_LONGITUDE_S else 1
    brief = f"{printing.span(check.correction_s, decimals)} ± {time.sigma_s:.{decimals}f} s"
    age = f"{time.age_s:.0f} s" if time.age_s < 120 else f"{time.age_s / 60:.0f} min"
    lines = [f"The computer's correction is {brief}, by {time.basis}, {age} ago."]
    if time.sigma_s > _FIT_FOR_LONGITUDE_S:
        lines.append(f"The error is {15 * time.sigma_s:.0f}″ of longitude.")
    if trouble or watch.source is None:
        lines += [trouble or "The source is disconnected.", "Until it answers, the error grows."]
    setup = session.page.setup if session.page else session.setup
    if setup.clock.correction_s is not None:
        lines.append("This page uses its typed correction instead: clear that to use this one.")
        return TimeStatus("typed correction", "\n".join(lines), is_troubled=True)
    return TimeStatus(f"{brief}, silent" if trouble else brief, "\n".join(lines), bool(trouble))
