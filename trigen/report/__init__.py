"""One document model, its writers, and the run folder."""
