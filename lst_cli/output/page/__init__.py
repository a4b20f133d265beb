"""The parts of a page: its anchors, tables and charts, its template and its style."""
