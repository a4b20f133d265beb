"""`lst report`: one page or workbook from which a committee can decide.

`findings` works out the verdict and picks the scenario that hurts most. `page` sets it out, with a module for each
section. `first_scenario` gives the figures and tables that scripts read.
"""
