"""Commands on the files themselves."""

COMMANDS: tuple[str, ...] = ("validate", "init", "schema", "scenarios")
