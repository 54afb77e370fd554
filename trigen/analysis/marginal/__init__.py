"""What one more kWh costs, and where it comes from.

With sizes and modes held, the solution can only move within a cone of directions (`cone`). The cheapest
direction that brings one more unit to a row is its marginal path. Most paths are trees, found for all rows at
once (`routes`); the few with loops are small LPs (`blocks`); `prices` puts the two together.
"""
