"""Commands that follow funds over time."""

COMMANDS: tuple[str, ...] = ("batch", "history", "monitor", "report")
