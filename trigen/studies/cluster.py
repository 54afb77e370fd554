"""Running jobs on a Dask cluster, whose workers need no disk in common with this machine."""

import contextlib
import logging
import pickle
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from trigen import __version__
from trigen.errors import Fault, InputError, Place, SolverError
from trigen.series.text import read_bytes
from trigen.studies import remote
from trigen.studies.data_files import data_files
from trigen.studies.member import Job, Outcome, Reply, Status

_CONNECT_S = 10
_LARGEST_FILE_BYTES = 1_000_000_000
_OPTION = Place(key="scheduler")


class Cluster:
    def __init__(self, address: str) -> None:
        if not address.strip():  # Dask would pick one itself
            raise InputError(Fault("The address is empty.", "Give one such as tcp://HOST:8786.", _OPTION))
        try:
            import distributed
        except ImportError:
            cure = "Install it with `pip install 'trigen[cluster]'`."
            raise InputError(Fault("A cluster needs Dask.", cure, _OPTION)) from None
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            cure = "Check the address, and that `dask scheduler` runs there."
            raise InputError(Fault(f"No scheduler answers at {address} ({error}).", cure, _OPTION)) from None
        self._as_completed = distributed.as_completed
        self._study, self._files, self._tasks = uuid.uuid4().hex, dict[str, Any](), dict[Any, int]()
        if not self._client.nthreads():
            logging.getLogger("trigen").warning("The scheduler at %s has no workers yet. Waiting for one.", address)

    def run(self, jobs: Mapping[int, Job]) -> Iterator[tuple[int, Reply]]:
        for index, job in jobs.items():
            try:
                self._tasks[self._submit(job)] = index
            except InputError as error:
                yield index, Reply(Outcome.of_error(error))
        for task in self._as_completed(list(self._tasks), loop=self._client.loop):
            reply, index = _reply_of(task), self._tasks.pop(task)
            task.release()
            yield index, reply

    def _submit(self, job: Job) -> Any:
        paths = list(dict.fromkeys(data_files(job.scenario)))
        for path in paths:
            if path not in self._files:
                # As a task, which the scheduler can run again. What is scattered is lost with its worker.
                content = read_bytes(Path(path), _LARGEST_FILE_BYTES)
                self._files[path] = self._client.submit(bytes, content, pure=False)
        arguments = (self._study, __version__, pickle.dumps(job), paths, *(self._files[path] for path in paths))
        return self._client.submit(remote.ask, *arguments, key=f"trigen-{uuid.uuid4().hex}")

    def close(self) -> None:
        with contextlib.closing(self._client), contextlib.suppress(Exception):  # the scheduler may be gone
            self._client.cancel(list(self._tasks))
            self._client.run(remote.stop, self._study, on_error="ignore", callback_timeout=_CONNECT_S)


def _reply_of(task: Any) -> Reply:
    try:
        answer = task.result()
    except CancelledError:
        raise SolverError("The scheduler is gone, or has dropped the study. Run the same command again.") from None
    except Exception as error:
        reason = f"{type(error).__name__}: {error}".splitlines()[0]
        answer = f"The cluster gave no result ({reason}). Check that it has this version of trigen, and enough memory."
    return Reply(Outcome(Status.CRASHED, answer)) if isinstance(answer, str) else pickle.loads(answer)
