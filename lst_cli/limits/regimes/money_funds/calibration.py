"""The file of ESMA's reference parameters, in the guidelines' own units. `configs/money-funds/esma.yaml` is one."""

from typing import Annotated

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from lst_cli.models.base import Document
from lst_cli.models.scalars import Amount, Date, Number, Numeric, Positive, Text

GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
Rows = dict[Text, list[Number]]
_Percent = Annotated[float, Numeric(low=0, high=100)]
_Outflow = Annotated[float, Numeric(low=1, high=100)]  # 0.4 would be a slip for 40
_Change = Annotated[float, Numeric(low=-99, high=1000)]
_COLUMNS_OF = {
    "discount_sovereign_by_country": "discount_tenors",
    "discount_sovereign_by_rating": "discount_tenors",
    "discount_corporate": "discount_tenors",
    "spread_sovereign": "spread_sovereign_tenors",
    "spread_corporate": "spread_columns",
    "rates": "rate_tenors",
    "rates_default": "rate_tenors",
}


def _having(*names: str) -> AfterValidator:
    def check(table: dict[str, object]) -> dict[str, object]:
        lacking = [name for name in names if name not in table]
        if lacking:
            raise ValueError(f"lacks {', '.join(lacking)}")
        return table

    return AfterValidator(check)


_ByRating = Annotated[Rows, _having(*GRADES[:4], "other")]
_ByInvestor = Annotated[dict[Text, _Outflow], _having("professional", "retail")]
_Quotes = Annotated[dict[Text, _Change], _having("EURUSD")]
_Tenors = Annotated[list[Text], Field(min_length=1)]


class EsmaCalibration(Document):
    """Section 5 of ESMA's guidelines on stress tests of money-market funds."""

    edition: Text
    reference: Text = ""
    published: Date | None = None
    superseded: bool = False
    tenor_days: dict[Text, Positive]
    discount_tenors: _Tenors
    discount_sovereign_by_country: Rows
    discount_sovereign_by_rating: _ByRating
    discount_corporate: _ByRating
    price_impact: Annotated[
        dict[Text, Amount],
        _having("cash", "sovereign", "non_financial", "financial", "securitized", "money_fund", "other"),
    ]
    spread_sovereign_tenors: _Tenors
    spread_sovereign: Annotated[Rows, _having("eu", "advanced", "emerging")]
    spread_columns: Annotated[list[Text], _having("non_financial", "covered", "financial", "securitized")]
    spread_corporate: Annotated[Rows, _having(*GRADES)]
    loss_given_default: Annotated[dict[Text, _Percent], _having("senior", "subordinated")]
    rate_tenors: _Tenors
    rates: Rows
    rates_default: Annotated[Rows, _having("advanced", "emerging")]
    fx_eur_up: _Quotes
    fx_eur_down: _Quotes
    bucket_weights: tuple[_Percent, _Percent]
    outflows_weekly: _ByInvestor
    outflows_macro: _ByInvestor
    advanced_countries: list[Text] = []
    advanced_currencies: list[Text] = []
    eu_countries: list[Text] = []

    @field_validator("discount_tenors", "spread_sovereign_tenors", "rate_tenors")
    @classmethod
    def _have_their_days(cls, tenors: list[str], info: ValidationInfo) -> list[str]:
        for tenor in tenors:
            if tenor not in info.data.get("tenor_days", tenors):
                raise ValueError(f"has the tenor {tenor}, which `tenor_days` lacks")
        return tenors

    @field_validator(*_COLUMNS_OF)
    @classmethod
    def _fill_their_columns(cls, rows: Rows, info: ValidationInfo) -> Rows:
        heading = _COLUMNS_OF[str(info.field_name)]
        for name, row in rows.items():
            columns = len(info.data.get(heading, row))
            if len(row) != columns:
                raise ValueError(f"{name} has {len(row)} figures, but `{heading}` has {columns}")
        return rows

    @field_validator("fx_eur_up", "fx_eur_down")
    @classmethod
    def _are_quotes(cls, changes: dict[str, float]) -> dict[str, float]:
        for pair in changes:
            if len(pair) != 6 or not pair.isupper() or not (pair[:3] in ("EUR", "USD") or pair[3:] == "USD"):
                raise ValueError(f"{pair} is no quote such as EURGBP, USDJPY or AUDUSD")
        return changes
