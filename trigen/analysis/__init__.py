"""What a Solution means: marginal costs, unit costs, finance and emissions."""
