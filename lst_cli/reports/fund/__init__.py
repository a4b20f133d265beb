"""`lst report`: one page or workbook from which a committee can decide.

`findings` takes the judge's verdict, and picks the one scenario that the detail is under. `page` sets it out, from the
chapters that the other modules make. Nothing here judges a rule, or runs a command.
"""
