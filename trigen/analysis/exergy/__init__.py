"""Exergy and exergoeconomic accounts: where work potential is destroyed, and what each product costs by its quality.

a plant's flows (grades, thermal, stock, derive) or a user's table (written) -> structure -> system -> tables
"""

from trigen.analysis.exergy.results import Exergy
from trigen.analysis.exergy.study import exergy, fuel_product
from trigen.analysis.exergy.thermal import RULES

__all__ = ["RULES", "Exergy", "exergy", "fuel_product"]
