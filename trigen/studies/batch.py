"""Many scenarios and their variants, each checked against its `expect` block."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import pandas as pd

from trigen.errors import Fault, InputError, Place, printable, suggest
from trigen.report.files import to_csv
from trigen.scenario import overrides
from trigen.studies.junit import to_junit
from trigen.studies.member import Member, Outcome
from trigen.studies.sections.batch import batch_section
from trigen.studies.study import Study, StudyOptions, figure_table, refuse_unknown_figures

FILES = ("batch.csv", "checks.csv", "junit.xml")


@dataclass(frozen=True, eq=False)
class Batch:
    members: pd.DataFrame
    """`member, passed, status`, the figures, `currency, seconds, reused, folder, problem, warning`."""
    checks: pd.DataFrame
    """A row for each entry of each `expect` block: `member, figure, actual, wanted, passed`."""
    figures: tuple[str, ...]
    """Those that were asked for."""

    @property
    def passed(self) -> bool:
        return bool(self.members.passed.all())


def batch(paths: str | Path | Iterable[str | Path], **options: Unpack[StudyOptions]) -> Batch:
    """Run each scenario and each of its variants. A folder stands for the YAML files in it.

    A member that fails is a row like the others. With `out`, each is written there as a run.
    """
    with Study(options, FILES) as study:
        members = list(_members(_scenario_files([paths] if isinstance(paths, str | Path) else paths), study))
        names = [member.name for member in members]
        outcomes = study.run(names, [study.load(member) for member in members])
    found = Batch(_member_table(members, outcomes), _check_table(names, outcomes), study.figures)
    if study.out:
        contents = (to_csv(found.members), to_csv(found.checks), to_junit(names, outcomes))
        study.publish("A batch of scenarios", batch_section(found), dict(zip(FILES, contents, strict=True)))
    refuse_unknown_figures(outcomes)
    return found


def _scenario_files(paths: Iterable[str | Path]) -> list[Path]:
    files, faults = dict[Path, Path](), []
    for path in map(Path, paths):
        inside = sorted(file for file in path.glob("[!.]*") if file.suffix.lower() in (".yaml", ".yml"))
        if not path.exists():
            beside = suggest(path.name, (entry.name for entry in path.parent.glob("*")))
            cure = beside if beside.endswith("?") else "Check the path."
            faults.append(Fault("There is no such file or folder.", cure, Place(str(path))))
        elif path.is_dir() and not inside:
            cure = "Name scenario files, or the folders that hold them."
            faults.append(Fault("This folder holds no YAML file.", cure, Place(str(path))))
        for file in inside if path.is_dir() else [path]:
            files.setdefault(file.absolute().parent.resolve() / file.name, file)
    if faults or not files:
        raise InputError(*faults or [Fault("There is nothing to run.", "Name a scenario file or a folder.")])
    return list(files.values())


def _members(files: list[Path], study: Study) -> Iterator[Member]:
    stems, taken = Counter(file.stem for file in files), set[str]()
    for file in files:
        twins = [other.absolute() for other in files if other.stem == file.stem] if stems[file.stem] > 1 else []
        title = file.absolute().relative_to(os.path.commonpath(twins)).as_posix() if twins else file.stem
        for variant in [study.variant] if study.variant else [None, *_variants(file)]:
            name = printable(title if variant is None else f"{title}@{variant}")
            folder = study.out and study.out / _folder_name(name, taken)
            yield Member(name, file, variant, study.settings, folder, is_checked=True)


def _variants(file: Path) -> tuple[str, ...]:
    try:
        return overrides.variant_names(overrides.read_with_parents(file, []))
    except InputError:  # its member will say why
        return ()


def _folder_name(name: str, taken: set[str]) -> str:
    """Safe on any file system, and unlike all that are `taken`."""
    folder = stem = re.sub(r"[^\w@-]+", "_", name)[:60]
    number = 1
    while folder.casefold() in taken:
        number += 1
        folder = f"{stem}-{number}"
    taken.add(folder.casefold())
    return folder


def _member_table(members: Sequence[Member], outcomes: Sequence[Outcome]) -> pd.DataFrame:
    before = {
        "member": [member.name for member in members],
        "passed": [not outcome.problems for outcome in outcomes],
        "status": [outcome.status.value for outcome in outcomes],
    }
    after = [
        {
            "currency": outcome.currency,
            "seconds": outcome.seconds,
            "reused": outcome.was_reused,
            "folder": member.folder.name if member.folder and outcome.run_id else "",
            "problem": "\n".join(outcome.problems),
            "warning": "\n".join(outcome.warnings),
        }
        for member, outcome in zip(members, outcomes, strict=True)
    ]
    return pd.concat([pd.DataFrame(before), figure_table(outcomes), pd.DataFrame(after)], axis=1)


def _check_table(names: Sequence[str], outcomes: Sequence[Outcome]) -> pd.DataFrame:
    rows = [
        (name, check.figure, check.actual, check.wanted, not check.failure)
        for name, outcome in zip(names, outcomes, strict=True)
        for check in outcome.checks
    ]
    table = pd.DataFrame(rows, columns=["member", "figure", "actual", "wanted", "passed"])
    return table.astype({"actual": float, "passed": bool})
