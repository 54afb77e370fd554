"""From a Scenario to a Plant, where technology names end and every series is an array."""
