"""Sets lst against what really happened, and makes the tables of docs/validation.md.

Each module in `topics/` has a `measure(folder) -> Evidence | None`, and is found by itself. It returns None if the
folder has no files for it. Its tables go between `<!-- NAME -->` and `<!-- end -->` on the page, by the module's name.
"""
