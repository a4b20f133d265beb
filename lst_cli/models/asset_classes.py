"""The asset classes. A column holds each by its place in ASSET_CLASSES."""

from lst_cli.models.scalars import Choice

ASSET_CLASSES = ("cash", "equity", "sovereign", "corporate", "securitized", "fund", "derivative", "other")
BOND_CLASSES = ("sovereign", "corporate", "securitized")
PROPERTY_CLASSES = ("property", "real_estate", "infrastructure")  # each means `other` in the segment `property`
ASSET_CLASS = Choice(ASSET_CLASSES)
CLASS_OR_PROPERTY = Choice((*ASSET_CLASSES, *PROPERTY_CLASSES))
NO_CLASS = -1.0  # the remainder's: it matches no class, and is shown as `other`
