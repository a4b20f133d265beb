import pytest

from lst_cli.output.plain_words import without_flags


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("It has no data. Give volumes with --market-data, or use `estimated`.", "It has no data."),
        ("Only 1% holds it back: --skip-least-liquid 1% leaves it out.", "Only 1% holds it back."),
        ("It is short. `lst ladder` shows each day.", "It is short."),
        ("They add up to 5. If rows are missing, give --net-assets.", "They add up to 5."),
        ("The rule applies at the fund's own --trade-size.", "The rule applies at the fund's own trade size."),
        ("--volume-multiplier 2 replaces the scenario's.", "The volume multiplier 2 replaces the scenario's."),
        ("Two lack a `daily_volume`.", "Two lack a “daily volume”."),
        ("Set Income: it lacks a `rating`. Give one with --assumptions.", "Set Income: it lacks a “rating”."),
        ("Some have no class. Give one with an assumption such as {asset_class: equity}.", "Some have no class."),
        ("A--B fell by -3%. Give it time -- a week.", "A--B fell by -3%. Give it time -- a week."),
    ],
)
def test_the_finding_stays_and_the_advice_on_what_to_type_goes(text, plain):
    assert without_flags(text) == plain
