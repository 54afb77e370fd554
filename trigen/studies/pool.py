"""Running jobs on this machine."""

import pickle
import queue
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Protocol

from trigen.solve.backend import usable_threads
from trigen.studies.member import Job, Outcome, Reply, Status
from trigen.studies.worker import Worker, WorkerDiedError


class Pool(Protocol):
    def run(self, jobs: Mapping[int, Job]) -> Iterator[tuple[int, Reply]]:
        """A reply to every job, in the order in which they finish."""

    def close(self) -> None:
        """Stop whatever is still running."""


class LocalPool:
    """A thread for each busy worker waits for its answer."""

    def __init__(self, size: int) -> None:
        self._workers = [Worker(threads=max(usable_threads() // size, 1)) for _ in range(size)]
        self._idle = queue.LifoQueue[Worker]()  # so that one which has started is used before one which has not
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def run(self, jobs: Mapping[int, Job]) -> Iterator[tuple[int, Reply]]:
        waiting = {self._threads.submit(self._ask, job): index for index, job in jobs.items()}
        for future in as_completed(list(waiting)):
            yield waiting.pop(future), future.result()

    def _ask(self, job: Job) -> Reply:
        worker = self._idle.get()
        try:
            return pickle.loads(worker.ask(pickle.dumps(job), {}))
        except (WorkerDiedError, OSError) as death:
            return Reply(Outcome(Status.CRASHED, str(death)))
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with ThreadPoolExecutor(len(self._workers)) as stopping:
            list(stopping.map(Worker.stop, self._workers))
        self._threads.shutdown()
