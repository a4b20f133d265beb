"""From a grid of cells to typed columns: where the table is, which column is which, and which rows are totals."""
