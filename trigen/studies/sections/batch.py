"""A batch's members side by side."""

from typing import TYPE_CHECKING

from trigen.report.document import Block, Bullets, ReportOnly, Section, Table
from trigen.studies.sections.common import table_of, unproved

if TYPE_CHECKING:
    from trigen.studies.batch import Batch

_HEADINGS = {"total_cost": "Total cost", "investment": "Investment", "total_co2_kg": "CO2 kg"}


def batch_section(batch: "Batch") -> Section:
    members, checks = batch.members, batch.checks
    lead = f"{members.passed.sum()} of {len(members)} members passed"
    lead += f", and {checks.passed.sum()} of {len(checks)} checks." if len(checks) else "."
    listed = checks.assign(passed=checks.passed.map({True: "yes", False: "NO"})).rename(columns=str.capitalize)
    failures, warnings = (
        [f"{name}: {line}" for name, text in zip(members.member, texts, strict=True) for line in text.splitlines()]
        for texts in (members.problem, members.warning)
    )
    blocks: list[Block] = [lead, _comparison(batch)]
    if "npv" in members and "objective" in members and "npv" not in batch.figures:
        blocks.append("The NPV is given for plants with yearly totals. `--figure npv` gives it for all.")
    blocks += [
        Bullets("Failures", failures),
        Bullets("Warnings", [*unproved(members), *warnings]),
        ReportOnly(Table("Checks", listed, {"Actual": ".6g"})),
    ]
    return Section("batch", "Batch", blocks)


def _comparison(batch: "Batch") -> Table:
    members = batch.members
    has_failed_checks = members.member.isin(batch.checks.member[~batch.checks.passed])
    standard = [name for name in _HEADINGS if name in members and members[name].any()]
    if "npv" in members:  # all that a plant given by totals has to show
        standard.append("npv")
    figures = dict.fromkeys([*standard, *(name for name in batch.figures if name in members)])
    frame = members[["member", "status", *figures]].assign(status=members.status.mask(has_failed_checks, "FAILED"))
    if len(set(members.currency) - {""}) > 1:
        frame = frame.assign(Currency=members.currency)
    frame = frame.rename(columns={"member": "Member", "status": "Status", **_HEADINGS})
    return table_of("Each for its own horizon", frame, {"Total cost": ",.2f"}, console_rows=200)
