"""Design, operate and cost trigeneration plants and district energy systems."""

__version__ = "0.1.0"
