"""What the user wrote: YAML reading, overrides and the validated schema."""
