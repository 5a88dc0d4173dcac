"""What every peer's driver shares: a clock that runs only while it fits, and the points that it reports."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from scipy.sparse import csr_array

from .commands import Json

THREADS = 2
TOPICS = 100
# Each point of a curve is this many times as far as the last.
GROWTH = 1.5


class Course:
    """One peer's run on one data set. It prints a line of JSON for each point."""

    def __init__(self, model: str, train: csr_array, test: csr_array | None, most_seconds: float) -> None:
        self.model = model
        self.train = train
        self.test = test
        self.most_seconds = most_seconds
        self.seconds = 0.0

    @property
    def held_out(self) -> csr_array:
        if self.test is None:
            raise ValueError("This peer is judged on held-out tokens, and the data set has none.")
        return self.test

    @contextmanager
    def timing(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - started

    def follow(self, first: int, last: int, advance: Callable[[int], object], score: Callable[[], Json]) -> None:
        """Has `advance` take ever more iterations, until `last` are done or the time is spent."""
        done, more = 0, first
        while more > 0:
            with self.timing():
                advance(more)
            done += more
            self.report(done, last, score())
            affordable = int((self.most_seconds - self.seconds) * done / self.seconds)
            more = min(max(1, round(done * (GROWTH - 1))), last - done, affordable)

    def restart(self, limits: tuple[int, ...], fit: Callable[[int], tuple[float, Json]]) -> None:
        """For a tool that cannot go on from a fit. `fit` makes a whole one, and returns its seconds and scores."""
        seconds_each = 0.0
        for iterations in limits:
            if iterations * seconds_each <= self.most_seconds:
                self.seconds, scores = fit(iterations)
                self.report(iterations, limits[-1], scores)
                seconds_each = self.seconds / iterations

    def report(self, done: int, last: int, scores: Json) -> None:
        print(json.dumps({"iterations": done, "of": last, "seconds": self.seconds} | scores), flush=True)
