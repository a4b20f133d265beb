from lst_cli.core.provenance import InputFile, Notice, Provenance
from lst_cli.result import Result


def test_parts_combine_in_order_and_each_once():
    warning, file = Notice("a", "A."), InputFile("f", "0")
    first = Provenance.of(warning, ["note", None, [file]])
    assert first + Provenance.of("other", warning) + "note" == Provenance((warning,), ("note", "other"), (file,))
    assert first.notes == ("note",)


def test_a_grave_warning_is_in_every_answer_that_rests_on_it():
    provenance = Provenance.of(Notice("a", "A.", closes="Last."), Notice("b", "B.", opens="First."), Notice("c", "C."))
    assert Result("x", "X", "Found.", provenance=provenance).answer == "First. Found. Last."
