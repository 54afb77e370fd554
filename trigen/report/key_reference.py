"""Every scenario key as Markdown, from the same definitions that validate it."""

from collections.abc import Iterator
from inspect import cleandoc
from typing import Any, get_args

from pydantic.fields import FieldInfo

from trigen.scenario import equipment, exergy, expect, finance, models, networks, schema, series, tariffs, time, totals
from trigen.scenario.dates import Window
from trigen.scenario.fields import Spec
from trigen.scenario.investment import Capacity

# Each heading with its keys, and the mapping whose keys are listed elsewhere and left out here.
_PARTS: list[tuple[str, type[Spec], type[Spec]]] = [
    ("Top level", schema.ScenarioSpec, Spec),
    ("time", time.Time, Spec),
    ("time.periods", time.PeriodSpec, Spec),
    ("buildings.NAME", schema.Building, Spec),
    ("A series from a file", series.FileSpec, Spec),
    ("tariffs.NAME", tariffs.Tariff, Spec),
    ("Price bands, for buy or sell", series.Bands, Spec),
    ("One band", series.Band, Spec),
    ("tiers", tariffs.Tiers, Spec),
    ("tiers.blocks", tariffs.Block, Spec),
    ("demand_charges: the months, days and hours of a band, and", tariffs.DemandCharge, Window),
    ("contracted_power", tariffs.ContractedPower, Spec),
    ("superstructure.NAME: all equipment", equipment.Operated, Spec),
    ("capacity", Capacity, Spec),
    ("Machines: chp, boiler, heat pump, chillers, converter", equipment.Machine, equipment.Operated),
    ("part_load", equipment.LoadPoint, Spec),
    *((f"type: {name}", spec, equipment.Machine) for name, spec in equipment.EQUIPMENT_TYPES.items()),
    (
        "networks.CARRIER.pipes; all but from, to and name may stand beside `pipes` as defaults",
        networks.PipeSpec,
        Spec,
    ),
    ("networks.CARRIER: a physical network", networks.PhysicalNetwork, networks.BranchTerms),
    ("Its pipes; all but from and to may stand beside `pipes` as defaults", networks.BranchSpec, Spec),
    ("finance", finance.Finance, Spec),
    ("finance.sales", finance.Sales, Spec),
    ("reference", finance.Reference, Spec),
    ("totals", totals.Totals, Spec),
    ("totals.tariffs.NAME", totals.Traded, Spec),
    ("weather", models.WeatherSpec, Spec),
    *((f"model: {name}", spec, Spec) for name, spec in (models.DEMAND_MODELS | models.COP_MODELS).items()),
    ("exergy", exergy.Exergy, Spec),
    ("solver", schema.SolverSpec, Spec),
    ("expect.FIGURE", expect.Expectation, Spec),
    ("A file for `trigen exergy --fuel-product`", exergy.FuelProduct, Spec),
]


def key_reference() -> str:
    lines = [
        "# Scenario keys",
        "",
        "Made by `trigen schema --markdown`. [scenario.md](scenario.md) explains how they work together.",
    ]
    for heading, spec, inherited in _PARTS:
        lines += ["", f"## {heading}", "", cleandoc(spec.__doc__ or "")]
        if rows := list(_rows(spec, inherited)):
            lines += ["", "| key | unit | default | meaning |", "|---|---|---|---|", *rows]
    return "\n".join(lines)


def _rows(spec: type[Spec], inherited: type[Spec]) -> Iterator[str]:
    for name, field in spec.model_fields.items():
        if name not in inherited.model_fields and name not in ("type", "model"):
            assert isinstance(field.json_schema_extra, dict)
            unit = str(field.json_schema_extra["unit"]).strip("-")
            choices = ", ".join(f"`{choice}`" for choice in _choices(field.annotation))
            meaning = f"{field.description}{f' One of {choices}.' if choices else ''}"
            yield f"| `{field.alias or name}` | {unit} | {_default(field)} | {meaning} |"


def _choices(annotation: Any) -> list[str]:
    if getattr(annotation, "__origin__", None) is dict:
        return []
    parts = get_args(annotation)
    return [part for part in parts if isinstance(part, str)] or [word for part in parts for word in _choices(part)]


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if isinstance(field.default, bool | str):
        return f"`{str(field.default).lower() if isinstance(field.default, bool) else field.default}`"
    return f"{field.default:.4g}" if isinstance(field.default, int | float) else ""
