# Cash conversion factors. The first rule that matches a position counts; a position that matches none counts as 0.
name: ESMA
source: ESMA's factors, as Roncalli (2021) tabulates them; securitized at the low end of their 65 to 93%.
rules:
  - {where: {asset_class: cash}, ccf: 100%}
  - {where: {asset_class: equity}, ccf: 50%}
  - {where: {asset_class: sovereign, rating: {min: AA-}}, ccf: 100%}
  - {where: {asset_class: sovereign, rating: {min: A-}}, ccf: 85%}
  - {where: {asset_class: sovereign, rating: {min: BBB-}}, ccf: 50%}
  - {where: {asset_class: corporate, rating: {min: AA-}}, ccf: 85%}
  - {where: {asset_class: corporate, rating: {min: BBB-}}, ccf: 50%}
  - {where: {asset_class: securitized, rating: {min: AA-}}, ccf: 65%}
  - {where: {asset_class: [sovereign, corporate, securitized]}, ccf: 0%}  # rated lower, or not at all
