import pytest

import lst_cli
from tests.helpers import write
from tests.readers.formats.made_up import holding, nport, rows_of, table_of, tags, warnings_of

YEN = '<currencyConditional curCd="JPY" exchangeRt="125"/>'


def derivative(category, kind, *terms, more="", **elements):
    contract = tags(counterparties=tags(counterpartyName="Elm Bank")) + "".join(terms)
    return holding(more, tags(derivativeInfo=tags(**{kind: contract})), assetCat=category, **{"valUSD": 5} | elements)


def first(*holdings):
    return rows_of(table_of(nport(*holdings)))[0]


def fixed(side, rate=3, currency="USD"):
    return f'<fixed{side}Desc fixedRt="{rate}" curCd="{currency}"/>'


def floating(side, index="SOFR", currency="USD"):
    return f'<floating{side}Desc floatingRtIndex="{index}" curCd="{currency}"/>'


def other(side, words):
    return f"<other{side}Desc>{words}</other{side}Desc>"


def swap(category, *legs, notional=400, currency="USD", **elements):
    terms = tags(terminationDt="2031-03-31", notionalAmt=notional, curCd=currency)
    return derivative(category, "swapDeriv", *legs, terms, **elements)


def exchange(bought, bought_in, sold, sold_in):
    return tags(amtCurSold=sold, curSold=sold_in, amtCurPur=bought, curPur=bought_in, settlementDt="2026-06-17")


def forward(*legs, **elements):
    return derivative("DFE", "fwdDeriv", exchange(*legs), **elements)


def future(side, notional, category="DIR", currency="USD", **elements):
    terms = tags(payOffProf=side, expDate="2026-06-19", notionalAmt=notional, curCd=currency)
    return derivative(category, "futrDeriv", terms, **elements)


def test_only_a_future_is_marked_as_one():
    assert [first(contract).future for contract in (future("Long", 9), swap("DE", title="On futures"))] == [1, 0]


def option(category, kind, side, *terms, **elements):
    usual = tags(putOrCall=kind, writtenOrPur=side, expDt="2026-09-18")
    return derivative(category, "optionSwaptionWarrantDeriv", usual, *terms, **elements)


@pytest.mark.parametrize(
    ("contract", "expected"),
    [
        (swap("DIR", fixed("Rec"), floating("Pmnt")), ("rates", 400, 0.03)),
        (swap("DIR", floating("Rec"), fixed("Pmnt", 0)), ("rates", -400, 0)),
        (swap("DIR", floating("Rec", "US CPI Urban Consumers"), fixed("Pmnt")), ("rates", -400, None)),
        (swap("DIR", other("Rec", "Index at maturity"), fixed("Pmnt")), ("rates", -400, None)),
        (swap("DIR", floating("Rec"), floating("Pmnt", "Fed Funds")), ("rates", 400, None)),
        (swap("DIR", fixed("Rec", 3, "EUR"), floating("Pmnt")), ("rates", 400, None)),
        (swap("DCR", fixed("Rec", 1), other("Pmnt", "Credit event")), ("credit", 400, 0.01)),
        (swap("DCR", other("Rec", "Credit event"), fixed("Pmnt", 5)), ("credit", -400, 0.05)),
        (swap("DCR", fixed("Rec", 0), fixed("Pmnt", 1)), ("credit", -400, 0.01)),
        (swap("DCR", other("Rec", "Buy protection"), other("Pmnt", "N/A")), ("credit", -400, None)),
        (swap("DE", other("Rec", "Index"), floating("Pmnt")), ("equity", 400, None)),
        (swap("DE", floating("Rec"), other("Pmnt", "Index")), ("equity", -400, None)),
        (swap("DE", floating("Rec", "Oak 50"), floating("Pmnt")), ("equity", 400, None)),
        (swap("DE", other("Rec", "SOFR + 0.4%"), floating("Pmnt", "Oak 50 total return")), ("equity", -400, None)),
        (swap("DE", other("Rec", "Total return"), floating("Pmnt"), notional=-400), ("equity", -400, None)),
        (swap("DCO", other("Rec", "Tin"), fixed("Pmnt")), ("commodity", 400, None)),
        (future("Long", 400), ("rates", 400, None)),
        (future("Short", 400, "DE"), ("equity", -400, None)),
        (future("Short", -400), ("rates", -400, None)),
        (future("Long", 50_000, currency="JPY", more=YEN), ("rates", 400, None)),
        (
            derivative(
                "DO", "othDeriv", tags(notionalAmts='<notionalAmt amt="400" curCd="USD"/>'), payoffProfile="Short"
            ),
            (None, -400, None),
        ),
        (
            derivative(
                "DE",
                "othDeriv",
                tags(notionalAmts='<notionalAmt amt="400" curCd="USD"/>', delta="0.25"),
                payoffProfile="Long",
            ),
            ("equity", 100, None),
        ),
    ],
)
def test_direction_and_fixed_rate(contract, expected):
    row = first(contract)
    assert (row.underlying, row.notional, row.coupon) == expected
    assert row.counterparty == "Elm Bank"


@pytest.mark.parametrize(
    ("contracts", "expected"),
    [
        ([forward(50_000, "JPY", 395, "USD", more=YEN)], ("JPY", "USD", 400)),
        ([forward(405, "USD", 50_000, "JPY", more=YEN)], ("JPY", "USD", -400)),
        ([forward(405, "USD", 50_000, "JPY")], ("JPY", "USD", -400)),  # no rate: the legs add up to the value of 5
        ([forward(50_000, "JPY", 300, "GBP"), holding(YEN)], ("JPY", "GBP", 400)),
        ([forward(300, "GBP", 50_000, "JPY"), holding(YEN)], ("GBP", "JPY", 405)),
        ([forward(300, "GBP", 50_000, "JPY"), forward(30, "GBP", 40, "USD")], ("GBP", "JPY", 400)),
        ([swap("DFE", fixed("Rec"), floating("Pmnt", "ESTR", "EUR"))], ("EUR", "USD", -400)),
    ],
)
def test_currency_contracts(contracts, expected):
    row = first(*contracts)
    assert (row.underlying, row.currency, row.against, row.notional) == ("fx", *expected)


def test_a_swaption_takes_only_its_size_from_the_swap_that_it_nests():
    terms = fixed("Rec") + floating("Pmnt") + tags(terminationDt="2056-01-01", notionalAmt=900, curCd="USD")
    nested = tags(descRefInstrmnt=tags(nestedDerivInfo=tags(swapDeriv=terms)))
    row = first(option("DIR", "Call", "Written", nested, tags(shareNo=1, exercisePrice=3, delta="XXXX")))
    assert (row.option, row.delta, row.notional, row.coupon, row.maturity) == (1, None, -900, None, "2026-09-18")


@pytest.mark.parametrize("shares", [100, 300])
def test_an_option_on_shares_is_sized_at_its_strike(shares):
    terms = tags(shareNo=shares, exercisePrice=20, exercisePriceCurCd="USD", delta=0.4)
    row = first(option("DE", "Put", "Purchased", terms, balance=3, units="NC"))
    assert (row.notional, row.delta) == (6000, -0.4)


def test_a_currency_option_is_exposed_as_the_forward_that_it_would_become():
    nested = tags(descRefInstrmnt=tags(nestedDerivInfo=tags(fwdDeriv=exchange(400, "USD", 50_000, "JPY"))))
    row = first(option("DFE", "Call", "Purchased", nested, tags(delta=0.3)))
    assert (row.currency, row.against, row.notional, row.delta) == ("JPY", "USD", 400, -0.3)


@pytest.mark.parametrize(
    ("contract", "lacks"),
    [
        (swap("DIR", fixed("Rec")), "a leg"),
        (forward("N/A", "JPY", 395, "USD"), "a leg"),
        (swap("DIR", fixed("Rec"), floating("Pmnt"), notional="N/A"), "a notional"),
        (holding(assetCat="DE"), "a notional"),
        (future("N/A", 400), "a direction"),
        (swap("DE", other("Rec", "See notes"), other("Pmnt", "See notes")), "a direction"),
        (future("Long", 400, currency="JPY"), "an exchange rate"),
        (future("Long", 400, "DFE"), "the currency"),
    ],
)
def test_what_a_contract_lacks_is_named_and_never_guessed(contract, lacks):
    table = table_of(nport(contract))
    assert rows_of(table)[0].notional is None
    assert f"1 contract without {lacks}" in warnings_of(table)["incomplete-contract"]
    assert "'Alder' (line 2)" in warnings_of(table)["incomplete-contract"]


def test_contracts_with_one_code_stay_apart_from_each_other_and_from_the_share():
    code = tags(identifiers='<ticker value="OAK"/>')
    long = swap("DE", other("Rec", "Return"), floating("Pmnt"), more=code)
    filing = write("f.xml", nport(long, future("Short", 100, "DE", more=code), holding(code, assetCat="EC")))
    assert list(lst_cli.validate(filing).tables["positions"]["id"]) == ["OAK#2", "OAK#3", "OAK"]
    fall = write("s.yaml", "shocks: [{where: {asset_class: equity}, price_change: -10%}]")
    assert lst_cli.rcr(filing, scenario=fall).summary["net_assets"] == pytest.approx(1000 - 40 + 10 - 10)


@pytest.mark.parametrize("cost", ["1D FEDEF + 35bp", "0.25% per annum", "N/A", "Prime"])
def test_a_return_under_floating_is_not_turned_round_by_financing_under_other(cost):
    assert first(swap("DE", floating("Rec", "Rowan 100 Index"), other("Pmnt", cost))).notional == 400
    assert first(swap("DE", other("Rec", cost), floating("Pmnt", "Rowan 100 Index"))).notional == -400


@pytest.mark.parametrize(("words", "side"), [("N/A", "N/A"), ("Elm", "Long")])
def test_a_return_swap_whose_signs_are_blank_or_disagree_has_no_direction(words, side):
    assert first(swap("DE", floating("Rec", "Rowan"), other("Pmnt", words), payoffProfile=side)).notional is None


@pytest.mark.parametrize("index", ["EUCPI", "CPTFE", "FRCPXTOB", "UKRPI"])
def test_an_inflation_swap_is_known_by_its_index(index):
    assert first(swap("DIR", fixed("Rec"), floating("Pmnt", index))).coupon is None


@pytest.mark.parametrize(("strike", "rate"), [(3, 0.03), (98.5, 0.04), (0, 0.04)])
def test_a_swaption_has_the_duration_of_its_swap(strike, rate):
    terms = tags(terminationDt="2034-09-18", notionalAmt=400, curCd="USD")
    nested = tags(descRefInstrmnt=tags(nestedDerivInfo=tags(swapDeriv=terms)))
    row = first(option("DIR", "Put", "Written", nested, tags(exercisePrice=strike)))
    assert (row.option_type, row.strike, row.cleared) == ("put", None, None)
    assert row.duration == pytest.approx(sum(0.5 / (1 + rate / 2) ** half for half in range(1, 17)))


@pytest.mark.parametrize("legs", [(400, "USD", 50_000, "JPY"), (50_000, "JPY", 400, "USD")])
@pytest.mark.parametrize(("strike", "expected"), [(125, ("put", -0.4)), (0.008, ("call", 0.4))])
def test_a_call_is_on_the_currency_whose_price_the_strike_is(legs, strike, expected):
    nested = tags(descRefInstrmnt=tags(nestedDerivInfo=tags(fwdDeriv=exchange(*legs))))
    row = first(option("DFE", "Call", "Written", nested, tags(exercisePrice=strike, delta=0.4)))
    assert (row.currency, row.option_type, row.delta) == ("JPY", *expected)


def test_shares_have_a_strike_and_futures_are_cleared():
    assert first(option("DE", "Put", "Purchased", tags(shareNo=100, exercisePrice=20), balance=2)).strike == 20
    assert first(future("Long", 400)).cleared == 1


def test_an_index_on_volatility_is_not_taken_for_shares():
    index = tags(descRefInstrmnt=tags(indexBasketInfo=tags(indexName="CBOE VIX")), payOffProf="Short", notionalAmt=9)
    filing = write("f.xml", nport(derivative("DE", "futrDeriv", index)))
    assert lst_cli.load_fund(filing).entries.underlying[0] == ""
