"""What the commands work out from a fund or a stress case, as typed values. The sentences are left to `commands`."""
