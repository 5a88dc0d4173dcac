"""What every peer's driver shares: a clock that runs only while it fits, and the result that it reports."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from scipy.sparse import csr_array

from .commands import Json

THREADS = 2
TOPICS = 100
# A peer looks at the clock after each stretch of iterations, which takes it this many times as far.
GROWTH = 1.5


class Course:
    """One peer's run on one data set. It prints its result as a line of JSON."""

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
            affordable = int((self.most_seconds - self.seconds) * done / self.seconds)
            more = min(max(1, round(done * (GROWTH - 1))), last - done, affordable)
        self.report(done, last, score())

    def restart(self, limits: tuple[int, ...], fit: Callable[[int], tuple[float, Json]]) -> None:
        """For a tool that cannot go on from a fit. `fit` makes a whole one, and returns its seconds and scores."""
        done = 0
        for iterations in limits:
            if done == 0 or iterations * self.seconds / done <= self.most_seconds:
                self.seconds, scores = fit(iterations)
                done = iterations
        self.report(done, limits[-1], scores)

    def report(self, done: int, last: int, scores: Json) -> None:
        print(json.dumps({"iterations": done, "of": last, "seconds": self.seconds} | scores), flush=True)
