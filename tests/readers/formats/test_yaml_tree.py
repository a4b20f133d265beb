import pytest

import lst_cli
from tests.helpers import column, read, refusal, write


def refused(text):
    return refusal(lst_cli.load_fund, write("f.yaml", text))


def test_ids_stay_as_typed_and_rates_take_units():
    result = read(
        "positions:\n"
        + "".join(
            f"  - {{id: {id}, market_value: 1e3, daily_traded_value: 1_000, participation: {rate}}}\n"
            for id, rate in zip(["ON", "NA", "0700"], ["0.2", "20%", "20bp"])
        ),
        "f.yaml",
    )
    assert column(result, "id") == ["ON", "NA", "0700"] and column(result, "daily_capacity") == [200, 200, 2]


@pytest.mark.parametrize("text", ["2026-06-30", "30/06/2026", "06/30/2026", "30 June 2026", "Jun 30, 2026"])
def test_a_date_beyond_doubt_pasted_from_a_page(text):
    assert (
        read(f"as_of:\u00a0{text}\npositions:\n\u00a0 - {{id: a, market_value: 1}}", "f.yaml").summary["as_of"]
        == "2026-06-30"
    )


def test_anchors_and_merges():
    assert column(
        read("positions:\n  - &a {id: a, quantity: 2, price: 3}\n  - {<<: *a, id: b, price: 5}\n", "f.yaml"),
        "market_value",
    ) == [6, 10]


def test_all_errors_come_at_once_with_line_field_and_fix():
    with pytest.raises(lst_cli.InputError) as caught:
        read(
            "participation: 20\npositions:\n  - id: a\n    price: -1\n    daily_limt: 5\n    quantity: "
            "nan\n    id: b\n",
            "f.yaml",
        )
    assert [(one.file, one.line, one.field) for one in caught.value.problems] == [
        ("f.yaml", 1, "participation"),
        ("f.yaml", 4, "positions.price"),
        ("f.yaml", 5, "positions.daily_limt"),
        ("f.yaml", 6, "positions.quantity"),
        ("f.yaml", 7, "id"),
    ]
    assert "did you mean 20%?" in str(caught.value) and "Did you mean daily_limit?" in str(caught.value)


def test_only_the_first_twenty_errors_are_shown():
    assert len(refused("positions:\n" + "  - {price: x}\n" * 50).splitlines()) == 21


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "is empty"),
        ("- a\n", "key: value"),
        ("name: x\n", "holds nothing"),
        ("positions: [{id: a, market_value: 1", "not valid YAML"),
        ("positions:\n\t- a\n", "not tabs"),
        ("positions: [{id: a, market_value: 1,000}]", "a comma ends a value"),
        ("positions: [{id: a, market_value: 1e999}]", "at most"),
        ("positions: [{id: a, quantity: 1e18, price: 1e18}]", "over the limit"),
        ("positions: [{id: a, quantity: 5}]", "has no value"),
        ("positions: [{id: a, market_value: -5}]", "positive net assets"),
        ("positions: [{id: a, market_value: 1, rating: XYZ}]", "not a rating"),
        ("as_of: 05/06/2026\npositions: [{id: a, market_value: 1}]", "day first or month first"),
        ("version: 2\npositions: [{id: a, market_value: 1}]", "version"),
        ("holdings: {file: }", "holdings.file: is required"),
        ("holdings: {file: h.csv, sheets: x}", "Did you mean sheet?"),
        ("overrides: [{where: {sektor: x}}]\npositions: [{market_value: 1}]", "Did you mean sector?"),
        ("limits: [{metric: rcr, warn: 1, breach: 2}]\npositions: [{market_value: 1}]", "`warn` must come before"),
        ("a: 1\n---\nb: 2\n", "more than one document"),
        ("a: &a [*a]", "contains itself"),
        ("a: " + "[" * 100_000, "32 levels"),
        (
            "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}, *a{n}]\n" for n in range(12)),
            "1,000,000 nodes",
        ),
        ("# " + "x" * 20_000_000, "20 MB"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_file_and_the_fault(text, fault):
    found = refused(text)
    assert found.startswith("f.yaml") and fault in found


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_as_windows_saves_it(encoding):
    assert (
        lst_cli.load_fund(
            write("f.yaml", "name: Société\r\npositions:\r\n  - {id: a, market_value: 1}\r\n", encoding)
        ).name
        == "Société"
    )


def test_paths_are_relative_to_their_file_and_hold_the_runs_date():
    write("funds/pos_20260105.csv", "id,value\nA,7\n")
    loaded = lst_cli.load_fund(write("funds/f.yaml", "holdings: pos_{as_of:%Y%m%d}.csv"), as_of="2026-01-05")
    assert (loaded.net_assets, loaded.as_of) == (7, None)
