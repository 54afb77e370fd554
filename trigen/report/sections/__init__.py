"""The section of the report that each command writes."""
