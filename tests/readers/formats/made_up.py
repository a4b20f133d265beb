"""Made-up filings, and a way to see their positions with every field."""

import csv
import io
import math
from pathlib import Path
from types import SimpleNamespace

from lst_cli.models.columns import class_names, to_date
from lst_cli.models.position import FIELDS, TEXT_FIELDS
from lst_cli.models.ratings import rating_name
from lst_cli.models.tables import HoldingsFile
from lst_cli.readers.formats.filings import read_filing
from lst_cli.readers.input_files import read_input
from tests.helpers import write


def table_of(content, name="filing", as_of=None, **options):
    return read_filing(read_input(Path(write(name, content))), HoldingsFile(file=name, **options), "here", as_of)


def rows_of(table):
    """Each row's fields as a user would write them; None where blank."""

    def cell(field, row):
        if field in TEXT_FIELDS:
            return table.rows.texts(field)[row] or None
        value = table.rows.numbers(field)[row : row + 1]
        if field == "asset_class":
            return class_names(value)[0]
        shown = {"maturity": lambda days: str(to_date(days)), "rating": rating_name}.get(field, lambda x: round(x, 8))
        return None if math.isnan(value[0]) else shown(float(value[0]))

    return [SimpleNamespace(**{field: cell(field, row) for field in FIELDS}) for row in range(table.rows.size)]


def warnings_of(table):
    found = {}
    for notice in table.notices:
        found[notice.code] = f"{found.get(notice.code, '')} {notice.message}"
    return found


def tags(**elements):
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in elements.items() if text is not None)


def holding(*more, **elements):
    usual = {"title": "Alder", "cusip": "N/A", "valUSD": 100, "assetCat": "DBT", "issuerCat": "CORP"}
    return f"<invstOrSec>{tags(**usual | elements)}{''.join(more)}</invstOrSec>"


def nport(*holdings, about=""):
    lines = "\n".join(holdings)
    return (
        '<?xml version="1.0"?><edgarSubmission xmlns="http://www.sec.gov/edgar/nport"><formData><genInfo>'
        f"{tags(seriesName='A Fund', repPdDate='2026-03-31')}</genInfo><fundInfo>{tags(netAssets=1000)}{about}"
        f"</fundInfo><invstOrSecs>\n{lines}\n</invstOrSecs></formData></edgarSubmission>"
    )


TPT_FIELDS = {
    "fund": "1_Portfolio_identifying_data",
    "fund_name": "3_Portfolio_name",
    "base": "4_Portfolio_currency_(B)",
    "nav": "5_Net_asset_valuation",
    "date": "6_Valuation_date",
    "reported": "7_Reporting_date",
    "units": "8b_Total_number_of_shares",
    "fund_duration": "10_Portfolio_modified_duration",
    "cic": "12_CIC_code_of_the_instrument",
    "id": "14_Identification_code",
    "kind": "15_Type_of_identification_code",
    "group": "16_Grouping_code",
    "name": "17_Instrument_name",
    "side": "17b_Asset_liability",
    "quantity": "18_Quantity",
    "face": "19_Nominal_amount",
    "currency": "21_Quotation_currency_(A)",
    "clean": "23_Clean_market_valuation_(A)",
    "value": "24_Market_valuation_(B)",
    "exposure": "28_Market_exposure_amount_(B)",
    "rate_type": "32_Interest_rate_type",
    "coupon": "33_Coupon_rate",
    "frequency": "38_Coupon_payment_frequency",
    "maturity": "39_Maturity_date",
    "redemption": "40_Redemption_type",
    "issuer": "46_Issuer_name",
    "country": "52_Issuer_country",
    "step": "59_Credit_quality_step",
    "on_cic": "67_CIC_of_the_underlying_asset",
    "on_currency": "71_Quotation_currency_(C)",
    "on_step": "89_Credit_quality_step_of_the_underlying",
    "duration": "90_Modified_duration",
    "sensitivity": "92_Credit_sensitivity",
    "delta": "93_Sensitivity_(delta)",
    "held_fund": "95_Identification_of_the_original_portfolio",
    "pledged": "106_Asset_pledged_as_collateral",
    "rating": "112_Credit_rating",
    "category": "131_Underlying_asset_category",
}
_PORTFOLIO = {"fund": "CLASS-A", "fund_name": "Rowan Bond A", "base": "EUR", "nav": 1000, "date": "2025-06-30"}
_USUAL = _PORTFOLIO | {"reported": "2025-07-04", "units": 7, "currency": "EUR", "value": 0}


def tpt_grid(*rows):
    """The header, and a list of cells for each row."""
    assert all(row.keys() <= TPT_FIELDS.keys() for row in rows)
    return [list(TPT_FIELDS.values()), *([(_USUAL | row).get(field, "") for field in TPT_FIELDS] for row in rows)]


def delimited(grid, delimiter=";"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(grid)
    return text.getvalue()


def tpt(*rows):
    return delimited(tpt_grid(*rows))
