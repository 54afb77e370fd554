"""The folder that holds one run and its analyses.

Files appear whole or not at all, one writer at a time. The manifest lists what trigen wrote, and nothing
else is ever replaced or removed.
"""

import json
import shutil
import signal
import tempfile
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from trigen.errors import Fault, InputError, Place
from trigen.report.document import Section
from trigen.report.markdown import escape, to_markdown

RUN_FORMAT = 1
MANIFEST, SUMMARY, SOLUTION, REPORT = "manifest.json", "summary.json", "solution.npz", "report.md"
PAGE = "report.html"
_LOCK, _STAGING = ".trigen.lock", ".trigen-staging-"
_OTHER_FOLDER = "Choose another folder with `--out`."


@dataclass(frozen=True)
class StoredRun:
    run_id: str
    summary: dict[str, Any]
    solution: bytes


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path

    @classmethod
    def latest_under(cls, parent: Path) -> "RunFolder | None":
        runs = [summary for summary in parent.rglob(SUMMARY) if summary.with_name(MANIFEST).is_file()]
        return cls(max(runs, key=lambda summary: summary.stat().st_mtime_ns).parent) if runs else None

    def read(self) -> StoredRun | None:
        """The run that it holds, or None if there is none or it is damaged."""
        if not (self.path / MANIFEST).is_file():
            return None
        with self._locked():
            manifest = self._manifest()
            try:
                summary = json.loads((self.path / SUMMARY).read_text(encoding="utf-8"))
                self._check_format(summary, SUMMARY)
                return StoredRun(manifest["run_id"], summary, (self.path / SOLUTION).read_bytes())
            except (OSError, ValueError, KeyError, AttributeError):
                return None

    def holds(self, run_id: str) -> bool:
        """Whether this run is still here, with all its files."""
        manifest = self._manifest()
        return manifest.get("run_id") == run_id and all((self.path / name).is_file() for name in manifest["files"])

    def check_writable(self, names: list[str]) -> None:
        """Fail before a long solve rather than after it. A folder that does not exist yet is not made."""
        nearest = next(folder for folder in (self.path, *self.path.absolute().parents) if folder.exists())
        if not nearest.is_dir():
            raise InputError(Fault("This is a file, where a folder is needed.", _OTHER_FOLDER, Place(str(nearest))))
        self._refuse_foreign(names, self._manifest())

    def write_run(self, title: str, section: Section, files: Mapping[str, bytes]) -> str:
        """Replace the run and all its analyses. Returns the new run's identity."""
        with self._locked():
            old = self._manifest()
            manifest = {
                "format": RUN_FORMAT,
                "run_id": uuid.uuid4().hex,
                "title": title,
                "sections": {},
                "files": [],
            }
            self._publish(manifest, section, files, old)
        return str(manifest["run_id"])

    def add_analysis(self, run_id: str, section: Section, files: Mapping[str, bytes]) -> None:
        with self._locked():
            manifest = self._manifest()
            if manifest.get("run_id") != run_id:
                problem = "Another run replaced this one while it was being analysed."
                raise InputError(Fault(problem, "Run the command again, or use `--out`.", Place(str(self.path))))
            self._publish(dict(manifest), section, files, manifest)

    def _publish(
        self, manifest: dict[str, Any], section: Section, files: Mapping[str, bytes], old: dict[str, Any]
    ) -> None:
        manifest["sections"] = {**manifest["sections"], section.key: to_markdown(section)}
        report = "\n".join([f"# {escape(manifest['title'])}\n", *manifest["sections"].values()])
        contents = {**files, REPORT: report.encode()}
        self._refuse_foreign(list(contents), old)
        manifest["files"] = sorted({*manifest["files"], *contents})
        # Should the process die among the renames, this manifest owns the files of both runs and vouches for none.
        undecided = {"format": RUN_FORMAT, "files": sorted({*old["files"], *contents})}
        for abandoned in self.path.glob(f"{_STAGING}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_STAGING, dir=self.path) as staging:
            contents = {"undecided": _encode(undecided), **contents, MANIFEST: _encode(manifest)}
            for name, content in contents.items():
                Path(staging, name).write_bytes(content)
            with _ctrl_c_held_back():
                for name in contents:
                    if name == MANIFEST:
                        for outdated in set(old["files"]) - set(manifest["files"]):
                            (self.path / outdated).unlink(missing_ok=True)
                    Path(staging, name).replace(self.path / (MANIFEST if name == "undecided" else name))

    def _manifest(self) -> dict[str, Any]:
        path = self.path / MANIFEST
        if not path.exists():
            return {"files": []}
        try:
            manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
            self._check_format(manifest, MANIFEST)
            manifest["files"] = [name for name in manifest["files"] if Path(name).name == name and name != ".."]
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            cure = f"Delete the folder if it is a run. {_OTHER_FOLDER}"
            raise InputError(Fault("This is damaged, or trigen did not write it.", cure, Place(str(path)))) from None
        return manifest

    def _check_format(self, content: dict[str, Any], name: str) -> None:
        if content["format"] != RUN_FORMAT:
            problem = f"This run has format {content['format']}, and this trigen reads format {RUN_FORMAT}."
            raise InputError(Fault(problem, f"Upgrade trigen. {_OTHER_FOLDER}", Place(str(self.path / name))))

    def _refuse_foreign(self, names: list[str], manifest: dict[str, Any]) -> None:
        foreign = [self.path / name for name in names if name not in manifest["files"] and (self.path / name).exists()]
        if foreign:
            problem = "trigen did not write this file, and will not replace it."
            raise InputError(*(Fault(problem, f"Move it. {_OTHER_FOLDER}", Place(str(path))) for path in foreign))

    @contextmanager
    def _locked(self) -> Iterator[None]:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with FileLock(self.path / _LOCK):
                yield
        except OSError as error:
            problem = f"The results cannot be written here: {error.strerror or error}."
            raise InputError(Fault(problem, _OTHER_FOLDER, Place(str(self.path)))) from None


def _encode(manifest: dict[str, Any]) -> bytes:
    return json.dumps(manifest, indent=1).encode()


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if pressed:
        raise KeyboardInterrupt
