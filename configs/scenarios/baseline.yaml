name: baseline
description: Markets as they are, with no shocks.
shocks: []
