"""How long a search goes on: until the time limit or, without one, for a fixed amount of work.

Work is counted in steps of about a nanosecond, never measured, so a seed always gives one answer.
"""

from cavity.core.monitor import Monitor

ROUND = 10**8
"""The most work to do between two looks at the budget."""
WORK = {"fast": 10**9, "balanced": 8 * 10**9, "thorough": 8 * 10**10}
_REPORTS = 100


class Budget:
    def __init__(self, monitor: Monitor, work: float, *, timed: bool = True) -> None:
        """Unless `timed`, it goes by work even under a time limit: for one of many tasks."""
        self.monitor = monitor
        self.work = work
        self.spent = 0
        self._seconds = monitor.time_limit if timed else None
        self._next_report = 0.0

    @property
    def fraction(self) -> float:
        if self._seconds is None:
            return self.spent / self.work
        return self.monitor.seconds / self._seconds

    def over(self) -> bool:
        return self.monitor.should_stop() or self.fraction >= 1

    def report(self, stage: str, *, news: bool = False, **measures: float | None) -> None:
        """Pass on progress that is news, and the rest at even intervals."""
        if self.fraction >= self._next_report or (news and len(self.monitor.trace) < 2 * _REPORTS):
            self._next_report = self.fraction + 1 / _REPORTS
            self.monitor.report(stage, self.fraction, **measures)
