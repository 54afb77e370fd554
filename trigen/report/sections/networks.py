"""The physical networks, as `optimize` and `exergy` show them."""

import numpy as np
import pandas as pd

from trigen.report.document import Table, number


def network_summary(networks: pd.DataFrame) -> Table:
    """A column for each physical network."""
    table = {"Figure": ["Layout", "Delivered", "Losses", "Pumping", "Highest head", "Highest speed", "Worst supply"]}
    for row in networks.itertuples():
        lost = row.loss_kwh / (row.delivered_kwh + row.loss_kwh) if row.delivered_kwh else np.nan
        table[row.carrier] = [
            f"{row.layout} of {row.length_m:,.0f} m",
            f"{number(row.delivered_kwh)} kWh",
            f"{number(row.loss_kwh)} kWh" + f" ({number(lost, '.1%')})" * bool(row.delivered_kwh),
            f"{number(row.pump_kwh)} kWh",
            f"{row.max_head_bar:,.2f} bar",
            f"{row.max_velocity_m_s:,.2f} m/s",
            f"{row.worst_supply_c:.1f} C" if row.delivered_kwh else "",
        ]
    return Table("Physical networks", pd.DataFrame(table if len(networks) else {}))
