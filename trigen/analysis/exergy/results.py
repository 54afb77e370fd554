"""The exergy accounts, as users of the Python interface see them."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exergy:
    """Tables named `..._steps` are for one occurrence of each step, and the others for the weighted horizon.

    kWh are of exergy unless a column says otherwise. The tables of networks are empty if none is physical.
    """

    name: str
    currency: str
    hours: float  # of the weighted horizon
    rule: str | None  # who bears the residues of the physical networks, if there are any
    fuel_kwh: float  # all that is bought or taken from the surroundings
    components: pd.DataFrame
    buildings: pd.DataFrame
    products: pd.DataFrame  # each building's demands and exports
    fuel_product: pd.DataFrame
    accounts: pd.DataFrame  # products, exports, standby, revenue and their total
    component_steps: pd.DataFrame
    building_steps: pd.DataFrame
    product_steps: pd.DataFrame
    networks: pd.DataFrame = field(default_factory=pd.DataFrame)
    branch_steps: pd.DataFrame = field(default_factory=pd.DataFrame)
    connection_steps: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: tuple[str, ...] = ()  # what was assumed
    warnings: tuple[str, ...] = ()  # what breaks the second law, or a network that the schedule does not fit

    @property
    def product_kwh(self) -> float:
        """In demands and exports."""
        return float(self.products.exergy_kwh.sum())

    @property
    def destruction_kwh(self) -> float:
        """With what is lost to the surroundings."""
        return float(self.components.destruction_kwh.sum())

    @property
    def efficiency(self) -> float | None:
        return self.product_kwh / self.fuel_kwh if self.fuel_kwh else None

    def __repr__(self) -> str:
        return f"<Exergy of {self.name}: {self.fuel_kwh:,.0f} kWh of fuel, {self.destruction_kwh:,.0f} kWh destroyed>"
