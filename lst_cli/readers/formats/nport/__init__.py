"""SEC Form N-PORT, the holdings that US funds file as XML."""
