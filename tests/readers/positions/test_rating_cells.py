import pytest

from lst_cli.models.ratings import rating_name
from tests.readers.reading import field, loaded, warned


@pytest.mark.parametrize("header", ["Rating", "Industry / Rating"])
@pytest.mark.parametrize(
    ("cell", "rating", "national"),
    [
        ("BBB-", "BBB-", False),
        ("S&P AA", "AA", False),
        ("Moody's A1", "A+", False),
        ("A-1+", "AA-", False),
        ("CRISIL AAA(SO)", "AAA", True),
        ("[ICRA]AA-", "AA-", True),
        ("IND-A1", "A-", True),
        ("CARE A+ / CRISIL AA", "A+", True),
        ("AA(mex)", "AA", True),
        ("SOV", "AAA", True),
    ],
)
def test_ratings(header, cell, rating, national):
    fund = loaded(f"Name,{header},Value\nA,{cell},1\n")
    assert rating_name(fund.book.positions.rating[0]) == rating
    assert ("not the global one" in warned(fund, "national-rating")) is national


def test_industries_stay_in_a_shared_column():
    fund = loaded("Name,Class,Rating/Industry,Value\nA,Equity,Banks,1\nB,Bond,CRISIL AA,2\nC,Bond,SOV,4\n")
    assert field(fund, "sector") == ["Banks", None, "Sovereign"] and not warned(fund, "unknown-rating")
    assert field(fund, "asset_class") == ["equity", "corporate", "sovereign"]
