"""Each type of equipment and each pipe as a general converter, store or pipe."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from trigen.errors import Fault, InputError, suggest
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Capital, Commitment, Converter, Mode, Pipe, Ratios, Size, Store
from trigen.plant.sampling import Sampling
from trigen.plant.timeline import Timeline, named_by
from trigen.scenario import equipment as types
from trigen.scenario.finance import Finance
from trigen.scenario.investment import Capacity, Investment
from trigen.scenario.load import PlacedEquipment
from trigen.scenario.networks import PipeSpec
from trigen.scenario.series import Series

Driven = types.Pv | types.Wind | types.SolarThermal


@dataclass
class Workshop:
    """Builds assets from their keys."""

    timeline: Timeline
    sampling: Sampling
    finance: Finance

    def equipment(self, placed: PlacedEquipment) -> Asset:
        spec = placed.spec
        capital = replace(self._capital(spec), roof_m2_per_unit=_roof_m2_per_unit(spec))
        common: dict[str, Any] = {"name": placed.name, "building": placed.building, "unit": spec.size_unit}
        common |= {"size": _size(spec), "capital": capital}
        if isinstance(spec, types.Auxiliary):
            return Asset(**common)
        availability = self._series(spec.availability, cap=1.0)
        if isinstance(spec, types.Storage):
            return self._store(spec, common | {"availability": availability})
        if isinstance(spec, Driven):
            availability = availability * self._profile(spec)
        return Converter(
            **common,
            modes=self._modes(spec),
            availability=availability,
            may_dump="heat" if isinstance(spec, types.Chp) and spec.heat_dump else None,
            commitment=self._commitment(spec) if isinstance(spec, types.Machine) else None,
        )

    def pipe(self, carrier: str, spec: PipeSpec, name: str) -> Pipe:
        return Pipe(
            name=name,
            building=spec.source,
            to=spec.to,
            carrier=carrier,
            unit="kW",
            size=_size(spec),
            capital=self._capital(spec, times=spec.length_m or 0.0),
            delivered=1 - spec.lost_share,
            two_way=spec.two_way,
            availability=self._series(spec.availability, cap=1.0),
            price=spec.maintenance,
        )

    def _series(self, series: Series | None, *, cap: float | None = None, cooling: bool = False) -> Floats:
        """1 throughout if the key is absent. Typical days never scale it beyond its own largest value."""
        if series is None:
            return np.ones(self.sampling.horizon.steps)
        values = self.timeline.values(series, cooling=cooling)
        return self.sampling.take(values, _label(series), cap=cap or float(values.max()))

    def _profile(self, spec: Driven) -> Floats:
        if spec.profile is not None:
            return self._series(spec.profile)
        self.timeline.require_real_time(spec)
        try:
            output = self.timeline.site.output(spec)
        except InputError as error:
            raise InputError(*named_by(error, spec.place_of())) from None
        return self.sampling.take(output, f"{_label(spec)} output", cap=float(output.max()))

    def _capital(self, spec: Investment, times: float = 1.0) -> Capital:
        gross = times * (1 + spec.installation_factor) * (1 + self.finance.vat)
        return Capital(
            lifetime_years=spec.lifetime or self.finance.years,
            per_unit=gross * spec.investment,
            if_built=gross * spec.fixed_investment,
            upkeep_per_unit_year=times * spec.fixed_maintenance,
            embodied_kg_per_unit=times * spec.embodied_co2,
        )

    def _ratios(self, spec: types.Operated) -> list[Ratios]:
        """The flows of each mode at full load."""
        one = self._series(None)
        match spec:
            case types.Chp():
                fuel = 1 / self._series(spec.electric_efficiency)
                heat = fuel * self._series(spec.thermal_efficiency)
                return [Ratios({spec.fuel: fuel}, {"electricity": one, "heat": heat})]
            case types.Boiler():
                return [Ratios({spec.fuel: 1 / self._series(spec.efficiency)}, {"heat": one})]
            case types.HeatPump():
                cops = {"heat": spec.cop, "cooling": spec.cooling_cop}
                return [
                    Ratios({"electricity": 1 / self._series(cop, cooling=service == "cooling")}, {service: one})
                    for service, cop in cops.items()
                    if cop
                ]
            case types.Chiller():
                drive = "electricity" if spec.type == "chiller" else "heat"
                return [Ratios({drive: 1 / self._series(spec.cop, cooling=True)}, {"cooling": one})]
            case types.Conversion():
                return [self._conversion(spec)]
            case types.Dump():
                return [Ratios({spec.carrier: one}, {})]
        assert isinstance(spec, Driven)
        return [Ratios({}, {spec.carrier: one})]

    def _conversion(self, spec: types.Conversion) -> Ratios:
        inputs = {carrier: self._series(ratio) for carrier, ratio in spec.inputs.items()}
        outputs = {carrier: self._series(ratio) for carrier, ratio in spec.outputs.items()}
        main = next(iter(outputs.values()))
        if main.min() <= 0:
            cure = "Keep it above 0, and use `availability` to stop the converter."
            raise InputError(Fault("The first output is 0 in some step.", cure, spec.place_of("outputs")))
        return Ratios(
            {carrier: ratio / main for carrier, ratio in inputs.items()},
            {carrier: ratio / main for carrier, ratio in outputs.items()},
        )

    def _modes(self, spec: types.Operated) -> tuple[Mode, ...]:
        modes = [Mode(ratios) for ratios in self._ratios(spec)]
        if isinstance(spec, types.Machine) and spec.part_load:
            curve = [self._at_load(spec, point) for point in sorted(spec.part_load, key=lambda point: point.load)]
            if curve[-1].load < 1:
                curve.append(modes[0].full_load)
            modes = [Mode(curve[-1], tuple(curve[:-1]))]
        if both := {carrier for mode in modes for carrier in mode.full_load.inputs.keys() & mode.full_load.outputs}:
            problem = f"'{both.pop()}' is both an input and an output."
            raise InputError(Fault(problem, "Give the net flow, or name two carriers.", spec.place_of()))
        self._price_flows(spec, modes)
        return tuple(modes)

    def _at_load(self, spec: types.Machine, point: types.LoadPoint) -> Ratios:
        (ratios,) = self._ratios(spec.model_copy(update=point.overrides()))
        inputs = {carrier: ratio / point.relative_efficiency for carrier, ratio in ratios.inputs.items()}
        return Ratios(inputs, ratios.outputs, point.load)

    def _price_flows(self, spec: types.Operated, modes: list[Mode]) -> None:
        carriers = [carrier for mode in modes for carrier in (*mode.full_load.inputs, *mode.full_load.outputs)]
        prices = _maintenance(spec, carriers, main=[mode.name for mode in modes])
        for mode in modes:
            for ratios, priced in (
                (mode.full_load.inputs, mode.input_prices),
                (mode.full_load.outputs, mode.output_prices),
            ):
                priced.update({name: prices[name] * self._series(None) for name in ratios if prices.get(name)})
        if isinstance(spec, types.Dump) and spec.price:
            fee = self.sampling.take(self.timeline.values(spec.price), _label(spec.price))
            modes[0].input_prices[spec.carrier] = fee + prices.get(spec.carrier, 0.0)

    def _commitment(self, spec: types.Machine) -> Commitment | None:
        if not spec.switching_keys:
            return None
        horizon = self.sampling.horizon

        def steps(hours: float) -> int:
            return min(math.ceil(hours / horizon.step_hours - 1e-9), horizon.period_steps)

        min_load = max(spec.min_load, min((point.load for point in spec.part_load), default=0.0))
        return Commitment(min_load, spec.start_cost, steps(spec.min_up_hours), steps(spec.min_down_hours))

    def _store(self, spec: types.Storage, common: dict[str, Any]) -> Store:
        horizon = self.sampling.horizon
        seasonal = spec.seasonal and len(horizon.periods) > 1
        if seasonal and horizon.sequence is None:
            cure = "Give the periods whole weights: each then repeats so often, in the order listed."
            raise InputError(Fault("A seasonal store needs the order of the days.", cure, spec.place_of("seasonal")))
        return Store(
            **common,
            carrier=spec.carrier,
            kept_per_step=(1 - spec.loss_per_hour) ** horizon.step_hours,
            charge_efficiency=self._series(spec.charge_efficiency),
            discharge_efficiency=self._series(spec.discharge_efficiency),
            max_charge_kw=math.inf if spec.max_charge_kw is None else spec.max_charge_kw,
            max_discharge_kw=math.inf if spec.max_discharge_kw is None else spec.max_discharge_kw,
            c_rate=spec.c_rate,
            min_level=spec.min_level,
            cycle_life=spec.cycle_life,
            seasonal=seasonal,
            discharge_price=_maintenance(spec, [spec.carrier], main=[spec.carrier]).get(spec.carrier, 0.0),
        )


def _label(written: Series | Driven) -> str:
    place = written.place if isinstance(written, Series) else written.place_of()
    return (place.key or "series").removeprefix("superstructure.").replace(".", " ")


def _maintenance(spec: types.Operated, carriers: list[str], *, main: list[str]) -> dict[str, float]:
    if not isinstance(spec.maintenance, dict):
        return dict.fromkeys(main, spec.maintenance)
    for carrier in spec.maintenance.keys() - set(carriers):
        place = spec.place_of("maintenance", carrier)
        raise InputError(Fault(f"It has no flow of '{carrier}'.", suggest(carrier, carriers), place))
    return spec.maintenance


def _roof_m2_per_unit(spec: types.Equipment) -> float:
    if spec.roof_m2_per_unit is not None:
        return spec.roof_m2_per_unit
    return 1 / spec.panel_efficiency if isinstance(spec, types.Pv) else float(isinstance(spec, types.SolarThermal))


def _size(spec: Investment) -> Size:
    capacity = spec.capacity
    if capacity is None:
        return Size(lower=0.0) if spec.has_unit_cost else Size()
    if not isinstance(capacity, Capacity):
        return Size(capacity, capacity)
    if capacity.follows:
        return Size(lower=0.0, follows=capacity.follows, ratio=capacity.ratio)
    if capacity.unit_size:
        counts = (capacity.min_units, capacity.max_units or 0) if capacity.units is None else (capacity.units,) * 2
        return Size(counts[0] * capacity.unit_size, counts[1] * capacity.unit_size, capacity.unit_size)
    return Size(capacity.min, math.inf if capacity.max is None else capacity.max)


def bound_followers(assets: list[Asset], equipment: tuple[PlacedEquipment, ...]) -> list[Asset]:
    """Give each size that follows another the bounds of its leader."""
    by_name = {(asset.building, asset.name): asset for asset in assets}
    specs = {(placed.building, placed.name): placed.spec for placed in equipment}

    def bounded(asset: Asset, followers: tuple[Asset, ...] = ()) -> Size:
        if asset.size.follows is None:
            return asset.size
        place = specs[asset.building, asset.name].place_of("capacity", "follows")
        leader = by_name.get((asset.building, asset.size.follows))
        if leader is None:
            others = [name for building, name in specs if building == asset.building and name != asset.name]
            problem = f"There is no '{asset.size.follows}' at {asset.building}."
            raise InputError(Fault(problem, suggest(asset.size.follows, others), place))
        if leader in (asset, *followers):
            raise InputError(Fault("These sizes follow each other in a circle.", "Give one a size.", place))
        size = bounded(leader, (*followers, asset))
        needs_bound = asset.capital.if_built or getattr(asset, "commitment", None)
        if math.isinf(size.upper if needs_bound else size.lower):
            raise InputError(Fault(f"'{leader.name}' has no largest size.", "Give it a `capacity`.", place))
        return replace(asset.size, lower=size.lower * asset.size.ratio, upper=size.upper * asset.size.ratio)

    return [replace(asset, size=bounded(asset)) for asset in assets]
