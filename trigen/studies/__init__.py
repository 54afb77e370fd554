"""Many runs: batches, sweeps and Pareto fronts."""
