"""Commands on the files themselves."""

COMMANDS: tuple[str, ...] = ("validate", "calibrate", "init", "schema", "scenarios")
