"""The cheapest sale within limits, and a list of trades that a desk can work.

`problem` poses the question and measures any sale. `search` answers it: by `relaxation` for a small
fund, and by `decomposition` for a large one. `trade_list` adds the desk's `rules`, and mends its lists by `exchange`.
`conflict` asks the question again under other limits, and `liquidation` puts it all together.
"""
