# Cash conversion factors. The first rule that matches a position counts; a position that matches none counts as 0.
name: simplified Basel
source: >-
  the paper's simplification of Basel III (Roncalli, 2021), and not the rule itself. Of securitised assets, the rule
  admits only mortgage bonds of AA or better, at 75%; it also limits the share of level 2 assets.
rules:
  - {where: {asset_class: cash}, ccf: 100%}
  - {where: {asset_class: equity}, ccf: 50%}
  - {where: {asset_class: sovereign, rating: {min: AA-}}, ccf: 100%}
  - {where: {asset_class: sovereign, rating: {min: A-}}, ccf: 85%}
  - {where: {asset_class: sovereign, rating: {min: BBB-}}, ccf: 50%}
  - {where: {asset_class: corporate, rating: {min: AA-}}, ccf: 85%}
  - {where: {asset_class: corporate, rating: {min: BBB-}}, ccf: 50%}
  - {where: {asset_class: securitized, rating: {min: AA-}}, ccf: 85%}
  - {where: {asset_class: securitized, rating: {min: A-}}, ccf: 50%}
  - {where: {asset_class: [sovereign, corporate, securitized]}, ccf: 0%}  # rated lower, or not at all
