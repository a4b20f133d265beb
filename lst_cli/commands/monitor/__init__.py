"""Commands that follow funds over time."""

COMMANDS: tuple[str, ...] = ("batch", "history", "replay", "explain", "monitor", "report")
