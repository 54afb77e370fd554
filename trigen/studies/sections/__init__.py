"""Each study as a section of a report."""
