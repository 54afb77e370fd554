"""Pure functions of physics and finance. They know no scenario and no file."""
