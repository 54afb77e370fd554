"""How the objective weighs money spent at different times, as a cost for the model's horizon."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from trigen.physics.annuity import (
    annuity_factor,
    capital_recovery_factor,
    depreciation_shares,
    replacement_years,
)
from trigen.scenario.finance import Finance, share_and_amount


@dataclass(frozen=True)
class Valuation:
    """With `npv`, costs are levelised before tax: NPV = a constant - `npv_per_cost` x the levelised cost."""

    objective: str
    finance: Finance
    year_share: float
    reference_bill: float = 0.0  # the demands at reference prices, for the horizon
    reference_fees: Mapping[str, float] = field(default_factory=dict)  # of each building, for the horizon
    reference_investment: float = 0.0

    def annuity(self, lifetime_years: float) -> float:
        """The horizon's share of the yearly payment on an investment of 1."""
        return self.year_share * capital_recovery_factor(rate=self.finance.real_discount_rate, years=lifetime_years)

    def running_factor(self, escalation: float | None = None) -> float:
        """The weight of 1 spent on operation at today's prices."""
        if self.objective != "npv":
            return 1.0
        return (
            self._present_value(self.finance.escalation if escalation is None else escalation) / self._present_value()
        )

    def capital_factor(self, lifetime_years: float) -> float:
        """The weight of 1 invested."""
        if self.objective != "npv":
            return self.annuity(lifetime_years)
        finance = self.finance
        discount = (1 + finance.real_discount_rate) ** -np.arange(finance.years + 1.0)
        replaced = discount[replacement_years(lifetime=lifetime_years, years=finance.years)].sum()
        written_off = discount @ depreciation_shares(finance.depreciation, lifetime=lifetime_years, years=finance.years)
        recovered = share_and_amount(finance.grant)[0] + share_and_amount(finance.residual_value)[0] * discount[-1]
        outlay = 1 - recovered + (1 - finance.tax_rate) * replaced - finance.tax_rate * written_off
        return float(outlay / self.npv_per_cost)

    def embodied_factor(self, lifetime_years: float) -> float:
        """The horizon's share of the CO2 emitted to build equipment and its replacements."""
        builds = 1 + len(replacement_years(lifetime=lifetime_years, years=self.finance.years))
        return self.year_share * builds / self.finance.years

    @property
    def npv_per_cost(self) -> float:
        return (1 - self.finance.tax_rate) * self._present_value() / self.year_share

    def reported(self, minimised: float) -> float:
        """The objective as users know it, from the value that the solver minimised."""
        if self.objective != "npv":
            return minimised
        finance, sales = self.finance, self.finance.sales
        lump_sums = share_and_amount(finance.grant)[1]
        lump_sums += share_and_amount(finance.residual_value)[1] / (1 + finance.real_discount_rate) ** finance.years
        if sales is None:
            revenue = (self.reference_bill + sum(self.reference_fees.values())) * self.running_factor()
            lump_sums += self.reference_investment
        else:
            revenue = sales.price_level * self.reference_bill * self.running_factor(None if sales.indexed else 0.0)
        return lump_sums + self.npv_per_cost * (revenue - minimised)

    def _present_value(self, growth: float = 0.0) -> float:
        return annuity_factor(rate=self.finance.real_discount_rate, years=self.finance.years, growth=growth)
