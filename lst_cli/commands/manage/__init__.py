"""Commands on how to sell, and on the tools that protect a fund."""

COMMANDS: tuple[str, ...] = ("optimize", "cash-buffer", "gate", "swing", "side-pocket", "in-kind", "simulate", "tools")
