"""What a study has finished, written down as it goes, so that a rerun after a kill can skip it."""

import contextlib
import hashlib
import json
import os
from dataclasses import asdict, replace
from pathlib import Path

from trigen import __version__
from trigen.analysis.figures import Check
from trigen.errors import Fault, InputError, Place
from trigen.plant.build import file_hash
from trigen.report.run_folder import RunFolder
from trigen.studies.data_files import data_files
from trigen.studies.member import Job, Outcome, Status

_FILE = ".trigen-finished.jsonl"


class Journal:
    """A line for each outcome, under a hash of all that it depends on."""

    def __init__(self, folder: Path, *, fresh: bool) -> None:
        self._path, self._fresh = folder / _FILE, fresh
        self._finished: dict[str, Outcome] = {}
        self._file_hashes: dict[tuple[str, int, int], str] = {}
        with contextlib.suppress(OSError):
            for line in self._path.read_bytes().splitlines():
                with contextlib.suppress(ValueError, TypeError, KeyError):  # as a line that a kill cut short
                    fingerprint, keys = json.loads(line)
                    keys |= {"status": Status(keys["status"]), "checks": [Check(**check) for check in keys["checks"]]}
                    self._finished[fingerprint] = Outcome(**keys)

    def fingerprint(self, job: Job) -> str:
        origin = job.scenario.origin
        # The digest knows files by name alone, so these tell north/load.csv from south/load.csv at each key.
        files = [self._hash(path) for path in data_files(job.scenario)]
        inputs: list[object] = [__version__, job.scenario.digest, files, job.options.model_dump(), job.figures]
        if job.folder and origin.path:  # a run names its scenario file, and its settings
            inputs += [job.folder.name, os.path.relpath(origin.path, job.folder), origin.variant, origin.settings]
        return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()

    def find(self, fingerprint: str, job: Job) -> Outcome | None:
        outcome = None if self._fresh else self._finished.get(fingerprint)
        if outcome is None or (job.folder and outcome.run_id and not RunFolder(job.folder).holds(outcome.run_id)):
            return None
        return replace(outcome, was_reused=True)

    def add(self, fingerprint: str, outcome: Outcome) -> None:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps([fingerprint, asdict(outcome)]))
        except OSError as error:
            problem = f"The results cannot be written here: {error.strerror or error}."
            cure = "Choose another folder with `--out`."
            raise InputError(Fault(problem, cure, Place(str(self._path.parent)))) from None

    def _hash(self, path: str) -> str:
        """Worked out again only if the file has changed."""
        with contextlib.suppress(OSError):
            if Path(path).is_file():
                status = Path(path).stat()
                if (state := (path, status.st_mtime_ns, status.st_size)) not in self._file_hashes:
                    self._file_hashes[state] = file_hash(Path(path))
                return self._file_hashes[state]
        return "unreadable"  # which its run will report
