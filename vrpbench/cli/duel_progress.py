"""Shows a duel's runs, its narrowing interval and the time left."""

import math
import shutil
import sys
import time
from typing import Self

from vrpbench.duels.confidence import Interval
from vrpbench.duels.duel import Duel
from vrpbench.duels.findings import interval_text
from vrpbench.text_format import duration, points

_TERMINAL_PAUSE_S = 0.2
_LOG_PAUSE_S = 10
_HALF_BAR = 10  # characters on each side of 0
_CLEAR_LINE = "\r\x1b[K"


class DuelProgress:
    """Rewrites one line on a terminal. In a log, it adds a line from time to time."""

    def __init__(self, duel: Duel) -> None:
        self._duel = duel
        self._is_terminal = sys.stderr.isatty()
        self._shown = time.monotonic()
        self._first_new: tuple[float, int] | None = None  # the time and the pairs done then
        self._scale = 0.0  # the difference at either end of the bar

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._is_terminal:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)

    def show(self) -> None:
        """Show the state after a pair, unless the last one was shown just now."""
        now = time.monotonic()
        if not self._first_new and any(side.runs[-1].is_new for side in self._duel.sides):
            self._first_new = now, self._duel.score.pairs
        if now - self._shown < (_TERMINAL_PAUSE_S if self._is_terminal else _LOG_PAUSE_S):
            return
        self._shown = now
        interval = self._duel.score.interval
        state = f"{self._duel.runs} runs: {points(interval.difference)} ({interval_text(interval)})"
        line = "  ".join(filter(None, [state, self._bar(interval), self._time_left(now)]))
        if self._is_terminal:
            fitted = line[: shutil.get_terminal_size().columns - 1]
            print(_CLEAR_LINE + fitted, end="", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)

    def _bar(self, interval: Interval) -> str:
        """Draw the interval around 0, on a scale that shrinks only in large steps."""
        reach = max(-interval.low, interval.high)
        if math.isinf(reach):
            return ""
        if not self._scale / 4 < reach <= self._scale:
            self._scale = reach
        low, high = (round(_HALF_BAR * end / self._scale) for end in (interval.low, interval.high))
        cells = ["=" if low <= place <= high else " " for place in range(-_HALF_BAR, _HALF_BAR + 1)]
        cells[_HALF_BAR] = "0"
        return f"[{''.join(cells)}]"

    def _time_left(self, now: float) -> str:
        """Estimate the time until a verdict or the last allowed run, from the pace of new runs."""
        score = self._duel.score
        if not self._first_new or score.pairs == self._first_new[1]:
            return ""
        seconds_per_pair = (now - self._first_new[0]) / (score.pairs - self._first_new[1])
        allowed = self._duel.terms.max_runs // 2 - score.pairs
        needed = min(score.pairs_needed() or allowed, allowed)
        hedge = "at least" if math.isinf(score.interval.high) else "about"
        return f"{hedge} {duration(needed * seconds_per_pair)} left"
