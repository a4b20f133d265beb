# A fund whose positions are in a holdings file. `lst validate` shows how that file is read.
name: $name
# currency: USD                # default: what the file states, else USD
# as_of: 2026-06-30            # default: the date that the file states
# net_assets: 100e6            # needed if the file has only weights
holdings:
  file: $file
  # sheet: Holdings
  # fund: Growth Fund          # if the file holds several funds
  # decimal: comma             # or point, where no number settles it
  # date_order: dmy            # or mdy, where no date settles it
  # scale: 1000                # if its money columns are in thousands
  # columns: {id: Security, market_value: Amount}
  # classes: {Listed shares: equity}
# correlation: 0.3             # for tracking risk, if there is no price history
