name: Stored scenario
redemption: 15%
other_outflows: 5%
shocks: [{where: {asset_class: equity}, volume_multiplier: 0.5}]
