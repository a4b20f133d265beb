"""The regimes that ask for a fund's liquidity in buckets of calendar days, and set no limit on it."""

from lst_cli.limits.regimes import Regime

REGIMES = (Regime(key="aifmd", title="AIFMD Annex IV"), Regime(key="form-pf", title="Form PF"))
