"""The cheapest sale within limits, and a list of trades that a desk can work.

`problem` poses the question and measures any sale. `search` answers it: by `relaxation` and `branching` for a small
fund, and by `decomposition` for a large one. `trade_list` adds the desk's `rules`, and mends its lists by `exchange`.
`frontier` and `conflict` ask the question again under other limits.
"""
