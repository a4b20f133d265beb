"""Where the funds of a night run: local processes, or a cluster."""
