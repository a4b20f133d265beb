"""One module a file format: from bytes to a grid of cells, a YAML tree, or a filing's holdings."""
