"""From a Program to a checked Solution."""
