# CCF(τ) = min(1, λτ) · (1 − min(MDD, η√(τ/2))) · (1 − SF), with λ the selling_speed and η the loss_intensity.
# The first rule that matches a position counts; a position that matches none counts as 0.
name: risk-sensitive
conservative: false  # true takes η√τ, the paper's more conservative form
specific_risk:
  currency: USD
  size_threshold: 1e9
  concentration_threshold: 0.01
  size_coefficient: 10%
  concentration_coefficient: 25%
  cap: 80%
  source: Roncalli (2021), section 2.1.2
rules:
  - {where: {asset_class: cash}, ccf: 100%}
  - {where: {asset_class: equity, segment: small_cap}, selling_speed: 2.5%, loss_intensity: 7.5%, max_drawdown: 50%,
     source: &paper "for equities, from Roncalli (2021), section 2.1.2."}
  - {where: {asset_class: equity}, selling_speed: 5%, loss_intensity: 6.25%, max_drawdown: 50%, source: *paper}
  - {where: {asset_class: sovereign, segment: municipal}, selling_speed: 2%, loss_intensity: 2%, max_drawdown: 15%,
     source: &ours "for bonds and funds, an assumption; the paper gives none."}
  - {where: {asset_class: sovereign, rating: {min: AA-}}, selling_speed: 20%, loss_intensity: 1.5%, max_drawdown: 15%,
     source: *ours}
  - {where: {asset_class: sovereign}, selling_speed: 5%, loss_intensity: 3%, max_drawdown: 30%, source: *ours}
  - {where: {asset_class: corporate, rating: {min: BBB-}}, selling_speed: 3%, loss_intensity: 2%, max_drawdown: 20%,
     source: *ours}
  - {where: {asset_class: corporate}, selling_speed: 1.5%, loss_intensity: 4%, max_drawdown: 35%, source: *ours}
  - {where: {asset_class: securitized}, selling_speed: 1.5%, loss_intensity: 3%, max_drawdown: 35%, source: *ours}
  - {where: {asset_class: fund}, selling_speed: 10%, loss_intensity: 6.25%, max_drawdown: 50%, source: *ours}
