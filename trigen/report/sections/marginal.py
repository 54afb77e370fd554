"""Every marginal cost, as tables."""

import shlex
from collections.abc import Iterator

import numpy as np
import pandas as pd

from trigen.analysis.marginal.costs import MarginalCosts
from trigen.analysis.marginal.path import UNSERVABLE, MarginalPath
from trigen.plant.model import Bus, Node, Plant
from trigen.program.wording import name_steps
from trigen.report.document import Block, Command, Section, Table, number
from trigen.report.sections.common import LISTED_STEPS, span_in_words, step_groups
from trigen.report.sections.marginal_path import OBJECTIVE_NOTES, path_blocks

_PRICE = ".4f"
_LETTERS = {"simultaneous": "S", "advanced": "A", "delayed": "D", "mixed": "M"}
_LEGEND = (
    "Each cell gives `up`, the kind and the source with its step. S is simultaneous, A advanced, D delayed and "
    "M mixed; R in front means through a pipe."
)
_MODES = {
    f"C{3 * row + column + 1}": f"{power}, {heat}"
    for row, power in enumerate(("buying", "neither buying nor selling", "selling"))
    for column, heat in enumerate(("auxiliary heat", "no auxiliary or wasted heat", "wasting heat"))
}


def marginal_section(
    plant: Plant,
    costs: MarginalCosts,
    worked: MarginalPath | None,
    scenario_words: list[str],
    *,
    building: str | None = None,
    carrier: str | None = None,
) -> Section:
    """`building` and `carrier` narrow the tables. `scenario_words` name the run on a command line."""
    lead = (
        f"`up` is the cost of one more kWh and `down` the saving from one less, in {costs.unit}, with every size "
        f"and on/off decision held. {OBJECTIVE_NOTES[plant.valuation.objective]}"
    )
    blocks: list[Block] = [lead.strip()]
    by_node = dict(iter(costs.points.groupby(["building", "carrier"], sort=False)))
    shown = {
        bus: by_node[node]
        for node, bus in plant.buses.items()
        if node in by_node and building in (None, node.building) and carrier in (None, node.carrier)
    }
    if plant.horizon.steps <= LISTED_STEPS:
        blocks += _listed(plant, shown)
    else:
        blocks += _summarised(plant, shown)
    if building is None and carrier is None:
        blocks += [_capacities(plant, costs), *_negative_values(costs), _modes(plant, costs)]
    if worked:
        point = ["--building", worked.building, "--carrier", worked.carrier, "--step", str(worked.step)]
        blocks += [
            *path_blocks(plant, worked),
            "To explain any other point, change the last three options of:",
        ]
        blocks.append(Command(shlex.join(["trigen", "marginal-path", *scenario_words, *point])))
    return Section("marginal", "Marginal costs", blocks)


def most_telling_point(
    plant: Plant, costs: MarginalCosts, building: str | None, carrier: str | None
) -> tuple[str, str, int] | None:
    """The largest demand whose kWh comes from elsewhere or from another time, or else just the largest."""
    points = costs.points
    demand = np.concatenate(
        [
            np.empty(0),
            *(
                plant.demands.get(Node(*node), np.zeros(len(group)))
                for node, group in points.groupby(["building", "carrier"], sort=False)
            ),
        ]
    )
    points = points.assign(
        demand=demand,
        travels=(points.kind != "simultaneous") & (demand > 0),
        is_thermal=(points.carrier != "electricity") & (demand > 0),
    )
    points = points[
        points.up.notna()
        & (points.building == (building or points.building))
        & (points.carrier == (carrier or points.carrier))
    ]
    if points.empty:
        return None
    best = points.sort_values(["travels", "is_thermal", "demand"], ascending=False, kind="stable").iloc[0]
    return best.building, best.carrier, int(best.step)


def _heading(carrier: str) -> str:
    return carrier[:1].upper() + carrier[1:]


def _where(plant: Plant, bus: Bus) -> str:
    return "all buildings" if len(bus.buildings) == len(plant.counts) > 1 else ", ".join(bus.buildings)


def _listed(plant: Plant, shown: dict[Bus, pd.DataFrame]) -> Iterator[Block]:
    has_cells = False
    for carrier in dict.fromkeys(bus.carrier for bus in shown):
        frames = {bus: points.reset_index(drop=True) for bus, points in shown.items() if bus.carrier == carrier}
        (bus, first), *others = frames.items()
        if others:
            cells = {_where(plant, bus): _cells(plant, bus, points) for bus, points in frames.items()}
            table, has_cells = pd.DataFrame({"Step": first.step} | cells), True
            yield Table(_heading(carrier), table, console_rows=LISTED_STEPS, unbroken=True)
        else:
            sources = first.source.str.replace(" at the shared meter", "")
            if len(bus.buildings) == 1:
                sources = sources.str.replace(f" at {bus.buildings[0]},", ",", regex=False)
            table = pd.DataFrame(
                {
                    "Step": first.step,
                    "up": first.up,
                    "down": first.down,
                    "Kind": first.kind,
                    "Source": sources,
                }
            )
            yield Table(
                f"{_heading(carrier)} at {_where(plant, bus)}",
                table,
                {"up": _PRICE, "down": _PRICE},
                LISTED_STEPS,
            )
    if has_cells:
        yield _LEGEND


def _cells(plant: Plant, bus: Bus, points: pd.DataFrame) -> list[str]:
    names = [asset.name for asset in plant.assets]
    # The name of a tariff never says whose meter it is.
    need_building = {name for name in names if names.count(name) > 1} | {meter.name for meter in plant.meters}
    cells = []
    for point in points.itertuples():
        remote, _, timing = point.kind.rpartition("-")
        if timing not in _LETTERS:
            cells.append(point.kind)
            continue
        name = "" if pd.isna(point.source_equipment) else point.source_equipment
        is_elsewhere = name and point.source_building and (point.source_building,) != bus.buildings
        if is_elsewhere and (name in need_building or name.rpartition(" (")[0] in need_building):
            name = f"{point.source_building}.{name}"
        when = "" if pd.isna(point.source_step) else f"@{point.source_step}"
        cells.append(f"{number(point.up, _PRICE)} {'R' * bool(remote)}{_LETTERS[timing]} {name}{when}")
    return cells


def _summarised(plant: Plant, shown: dict[Bus, pd.DataFrame]) -> Iterator[Block]:
    hours = plant.horizon.hours
    heading, labels, group = step_groups(plant.horizon)
    for carrier in dict.fromkeys(bus.carrier for bus in shown):
        frames = {_where(plant, bus): points for bus, points in shown.items() if bus.carrier == carrier}
        means = {}
        for where, points in frames.items():
            priced_hours = hours * points.up.notna().to_numpy()
            with np.errstate(invalid="ignore"):
                by_group = np.bincount(group, priced_hours * points.up.fillna(0)) / np.bincount(group, priced_hours)
                whole = priced_hours @ points.up.fillna(0) / priced_hours.sum()
            means[where] = [*by_group, whole, points.up.min(), points.up.max()]
        table = pd.DataFrame({heading: [*labels, "Mean", "Lowest", "Highest"]} | means).dropna(thresh=2)
        yield Table(f"{_heading(carrier)}: mean `up` by {heading.lower()}", table, dict.fromkeys(means, _PRICE))
        yield _sources(carrier, pd.concat(frames.values()).assign(hours=np.tile(hours, len(frames))))


def _sources(carrier: str, points: pd.DataFrame) -> Table:
    points = points[points.hours > 0].assign(cost=lambda frame: frame.hours * frame.up)
    sums = points.fillna({"source_equipment": ""}).groupby(["source_equipment", "kind"])[["hours", "cost"]].sum()
    sums = sums.sort_values("hours", ascending=False).reset_index()
    mean = (sums.cost / sums.hours).where(sums.kind != UNSERVABLE)
    table = pd.DataFrame(
        {
            "Source": sums.source_equipment,
            "Kind": sums.kind,
            "Share of hours": sums.hours / sums.hours.sum(),
            "Mean up": mean,
        }
    )
    return Table(
        f"{_heading(carrier)}: where one more kWh comes from",
        table,
        {"Share of hours": ".1%", "Mean up": _PRICE},
        console_rows=8,
    )


def _capacities(plant: Plant, costs: MarginalCosts) -> Table:
    values = costs.capacities[costs.capacities.value.notna()]
    table = pd.DataFrame(
        {
            "Building": values.building,
            "Equipment": values.equipment,
            "One more": values.unit,
            "Saves": values.value,
            "Costs": values.cost.where(values.cost > 0),
        }
    )
    table = table.dropna(axis=1, how="all").drop(columns=["Building"] * (len(plant.counts) == 1), errors="ignore")
    title = f"One more unit of capacity, in {costs.unit.removesuffix('/kWh')} {span_in_words(plant.horizon)}"
    return Table(
        title,
        table,
        dict.fromkeys(("Saves", "Costs"), ",.2f" if plant.horizon.year_share > 0.5 else ",.4f"),
        console_rows=20,
    )


def _negative_values(costs: MarginalCosts) -> Iterator[str]:
    if names := ", ".join(costs.capacities.equipment[costs.capacities.value < 0].unique()):
        yield (
            f"A negative saving, as for {names}, is an extra cost: a larger machine runs lower on its part-load "
            "curve for the same output, and a minimum load or level grows with the size."
        )


def _modes(plant: Plant, costs: MarginalCosts) -> Table:
    modes = costs.modes.assign(hours=plant.horizon.hours[costs.modes.step.to_numpy(dtype=int) - 1])
    if len(plant.counts) > 1:
        table = modes.pivot_table(index="building", columns="mode", values="hours", aggfunc="sum", sort=True)
        table = table.reset_index(names="Building") if len(modes) else pd.DataFrame()
        return Table(
            "Hours in each operating mode (C1-3 buying, C4-6 neither, C7-9 selling)",
            table,
            dict.fromkeys(_MODES, ",.0f"),
        )
    rows = [
        (mode, _MODES[mode], steps.hours.sum(), name_steps(steps.step.to_numpy() - 1).partition(" ")[2])
        for mode, steps in modes.groupby("mode")
    ]
    table = pd.DataFrame(rows, columns=["Mode", "Meaning", "Hours", "Steps"])
    return Table(
        "Operating modes",
        table if plant.horizon.steps <= LISTED_STEPS else table.drop(columns="Steps"),
        {"Hours": ",.6g"},
    )
