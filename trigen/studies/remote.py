"""What runs inside a Dask worker. The solving is left to a process of its own, which can crash or be stopped."""

import os
import threading

from trigen import __version__
from trigen.studies.worker import Worker, WorkerDiedError

# By study, and by the Dask thread that uses it.
_workers: dict[tuple[str, int], Worker] = {}
_stopped: set[str] = set()
_lock = threading.Lock()


def ask(study: str, version: str, packed_job: bytes, paths: list[str], *contents: bytes) -> bytes | str:
    """A pickled Reply, or else why there is none."""
    if version != __version__:
        return f"The worker has trigen {__version__}, and this is {version}. Install the same on both."
    with _lock:
        if study in _stopped:
            return "The study was stopped."
        threads = int(os.environ.get("TRIGEN_THREADS") or 1)
        worker = _workers.setdefault((study, threading.get_ident()), Worker(threads))
    try:
        return worker.ask(packed_job, dict(zip(paths, contents, strict=True)))
    except WorkerDiedError as death:
        return str(death)


def stop(study: str) -> None:
    with _lock:
        _stopped.add(study)
        workers = [_workers.pop(key) for key in list(_workers) if key[0] == study]
    for worker in workers:
        threading.Thread(target=worker.stop).start()  # Dask calls this on its event loop, which must not wait
