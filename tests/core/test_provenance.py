import pickle

from lst_cli.core.provenance import InputFile, Note, Notice, Provenance
from lst_cli.result import Result


def test_parts_combine_in_order_and_each_once():
    warning, file = Notice("a", "A."), InputFile("f", "0")
    first = Provenance.of(warning, ["note", None, [file]])
    assert first + Provenance.of("other", warning) + "note" == Provenance((warning,), ("note", "other"), (file,))
    assert first.notes == ("note",)


def test_a_grave_warning_is_in_every_answer_that_rests_on_it():
    provenance = Provenance.of(Notice("a", "A.", closes="Last."), Notice("b", "B.", opens="First."), Notice("c", "C."))
    assert Result("x", "X", "Found.", provenance=provenance).answer == "First. Found. Last."


def test_the_message_is_made_from_the_fields():
    warning = Notice("a", "No volumes.", "Give --market-data.").under("severe").within("In Master").within("Before")
    assert warning.statement == "Before: In Master: Under severe: No volumes."
    assert warning.message == "Before: In Master: Under severe: No volumes. Give --market-data."


def messages(*parts):
    return [warning.message for warning in Provenance.of(*parts).warnings]


def test_a_cause_is_told_once_with_the_figures_of_the_worst_scenario():
    short = {"mild": 1, "severe": 9, "middling": 5}
    warnings = [
        Notice("a", f"{size}% short.", weight=size / 100, opens=f"Missed by {size}%.").under(name)
        for name, size in short.items()
    ]
    stepwise = Provenance() + warnings[0] + warnings[1] + warnings[2]
    assert stepwise == Provenance.of(warnings)
    assert messages(warnings) == ["Under severe (the worst), mild and middling: 9% short."]
    answer = Result("x", "X", "Found.", provenance=stepwise).answer
    assert answer == "Under severe (the worst), mild and middling: Missed by 9%. Found."


def test_what_is_the_same_under_each_scenario_has_no_worst():
    own = Provenance.of(Notice("a", "A."), "Plain.", Note("Fact.", "Advice."))
    both = own.under("x") + own.under("y")
    assert messages(both) == ["Under x and y: A."]
    assert both.notes == ("Under x and y: Plain.", "Under x and y: Fact. Advice.")
    assert Note.of(pickle.loads(pickle.dumps(both)).notes[1]).statement == "Under x and y: Fact."


def test_two_causes_with_one_code_stay_two():
    files = [Notice("a", "one.csv: old."), Notice("a", "two.csv: old.")]
    assert messages(files) == ["one.csv: old.", "two.csv: old."]
    both = Provenance.of(files).under("x") + Provenance.of(files[::-1]).under("y")
    assert messages(both) == ["Under x and y: one.csv: old.", "Under x and y: two.csv: old."]
    shocks = [Notice("a", "Gold.", about="gold").under("x"), Notice("a", "Oil.", about="oil").under("y")]
    assert messages(shocks) == ["Under x: Gold.", "Under y: Oil."]


def test_a_sentence_for_the_answer_is_not_lost_to_a_larger_weight():
    grave, large = Notice("a", "A.", weight=0.1, closes="Grave."), Notice("a", "B.", weight=0.5)
    assert Provenance.of(large.under("x"), grave.under("y")).warnings[0].closes == "Grave."


def test_no_scenario_is_called_the_worst_without_a_weight():
    assert messages(Notice("a", "One.").under("x"), Notice("a", "Two.").under("y")) == ["Under x (shown) and y: One."]
