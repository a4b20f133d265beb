"""What a figure rests on: warnings, notes and input files, as one value that combines and tells each cause once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeAlias

from lst_cli.core.errors import InputError
from lst_cli.core.formatting import listing


@dataclass(frozen=True)
class Notice:
    """A warning: a stable `code` for scripts, and a `message` for people, which is made from the other fields.

    The `fact` is what is so, in words that need no shell. The `advice` is what to do about it, and is the only place
    for flags, commands and keys: pages for a committee leave it out.

    A warning too grave to be left under the answer also has a sentence for the answer itself: every answer that rests
    on it starts with `opens`, or ends with `closes`. Either is a `Note`, if it has advice of its own.
    """

    code: str
    fact: str
    advice: str = ""
    _: KW_ONLY
    weight: float | None = None  # how far it could move the answer, as a share of net assets, where that is known
    about: str = ""  # which cause it is, where one code has several under a scenario: a metric, a shock, a master
    opens: str = ""
    closes: str = ""
    place: str = ""  # whose it is, where an answer covers several funds or states: "Before", "In Master Fund"
    scenarios: tuple[str, ...] = ()  # those under which it arises, the worst first
    varies: bool = False  # its figures are those of the first scenario, and differ under the others
    acknowledged: str = ""  # the fund's reason for accepting it, which makes it a note

    @classmethod
    def of_error(cls, code: str, lead: str, error: InputError) -> "Notice":
        """A fault that stops only a part of the answer. `lead` says which part."""
        note = Note.of_error(error)
        return cls(code, f"{lead}: {note.fact}", note.advice, about=lead)

    @property
    def statement(self) -> str:
        """The fact, with where it holds, and with the fund's reason if it is acknowledged."""
        text = self._where_it_holds(self.fact)
        return f"Acknowledged ({self.acknowledged}): {text}" if self.acknowledged else text

    @property
    def message(self) -> str:
        """The whole warning: where it holds, the fact and the advice."""
        return f"{self.statement} {self.advice}" if self.advice and not self.acknowledged else self.statement

    @property
    def opening(self) -> str:
        """The sentence with which an answer starts, if any, with where it holds."""
        return self._for_the_answer(self.opens)

    @property
    def closing(self) -> str:
        """The sentence with which an answer ends, if any, with where it holds."""
        return self._for_the_answer(self.closes)

    def _for_the_answer(self, sentence: str) -> str:
        if not sentence:
            return ""
        note = Note.of(sentence)
        return Note(self._where_it_holds(note.fact), note.advice)

    def _where_it_holds(self, text: str) -> str:
        scenarios = list(self.scenarios)
        if self.varies:  # without a weight, nothing says that the first is the worst
            scenarios[0] += " (shown)" if self.weight is None else " (the worst)"
        return _placed(text, self.place, scenarios)

    def under(self, scenario: str) -> "Notice":
        """The warning as one of a scenario's. A `Provenance` joins it to the same cause under other scenarios."""
        return replace(self, scenarios=(scenario,), varies=False)

    def within(self, place: str) -> "Notice":
        """The warning as that of one fund, master or state among several."""
        return replace(self, place=_nested(place, self.place))


class Note(str):
    """Text that keeps its fact and its advice apart, as a `Notice` does: an assumption, a finding or a point.

    Plain text will do where there is no advice.
    """

    fact: str
    advice: str
    place: str
    scenarios: tuple[str, ...]

    def __new__(cls, fact: str, advice: str = "", place: str = "", scenarios: tuple[str, ...] = ()) -> "Note":
        note = super().__new__(cls, f"{_placed(fact, place, scenarios)} {advice}".strip())
        note.fact, note.advice, note.place, note.scenarios = fact, advice, place, scenarios
        return note

    @classmethod
    def of(cls, text: str) -> "Note":
        """Any note, with its parts."""
        return text if isinstance(text, Note) else cls(text)

    @classmethod
    def of_error(cls, error: InputError) -> "Note":
        """An error's first fault, and how to mend it."""
        problem = error.problems[0]
        return cls(f"{problem.message.rstrip('.')}.", problem.hint or "")

    @classmethod
    def joined(cls, *texts: str) -> "Note":
        """Sentences as one text: all their facts, and then all their advice."""
        notes = [cls.of(text) for text in texts]
        facts = " ".join(note.statement.strip() for note in notes if note.fact)
        return cls(facts, " ".join(note.advice for note in notes if note.advice))

    @property
    def statement(self) -> str:
        """The fact, with where it holds."""
        return _placed(self.fact, self.place, self.scenarios)


@dataclass(frozen=True)
class InputFile:
    """A file that a result rests on, with the hash of the bytes that were read."""

    path: str
    sha256: str


@dataclass(frozen=True)
class Acknowledged:
    """A fund's reason for accepting the warnings of one code. It marks them in any provenance that it is part of."""

    code: str
    reason: str


Part: TypeAlias = "Provenance | Notice | InputFile | Acknowledged | str | Iterable[Part] | None"


@dataclass(frozen=True)
class Provenance:
    """Warnings, notes on what was assumed, and inputs. Each is listed once, in the order in which it first came.

    What arises under several scenarios is listed once too, naming them, and with the figures of the worst.
    """

    warnings: tuple[Notice, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: tuple[InputFile, ...] = ()
    acknowledged: tuple[Acknowledged, ...] = ()

    @classmethod
    def of(cls, *parts: Part) -> "Provenance":
        """Combine any warnings, notes (plain text), inputs, other provenances, and lists of those."""
        items = dict.fromkeys(_flatten(parts))
        if not items:
            return _NOTHING
        warnings = [item for item in items if isinstance(item, Notice)]
        acknowledged = tuple(item for item in items if isinstance(item, Acknowledged))
        return cls(
            _each_cause_once(_marked(warnings, acknowledged) if acknowledged else warnings),
            _each_note_once([item for item in items if isinstance(item, str)]),
            tuple(item for item in items if isinstance(item, InputFile)),
            acknowledged,
        )

    def __add__(self, other: Part) -> "Provenance":
        return Provenance.of(self, other) if other else self

    def under(self, scenario: str) -> "Provenance":
        """All of it as one scenario's, ready to be added to that of the others."""
        warnings = tuple(warning.under(scenario) for warning in self.warnings)
        notes = tuple(Note(note.fact, note.advice, note.place, (scenario,)) for note in map(Note.of, self.notes))
        return replace(self, warnings=warnings, notes=notes)

    def within(self, place: str) -> "Provenance":
        """All of it as that of one fund, master or state among several. It acknowledges nothing for the others."""
        warnings = tuple(warning.within(place) for warning in self.warnings)
        notes = tuple(
            Note(note.fact, note.advice, _nested(place, note.place), note.scenarios)
            for note in map(Note.of, self.notes)
        )
        return Provenance(warnings, notes, self.inputs)


_NOTHING = Provenance()
_SINGLE = (Notice, InputFile, Acknowledged, str)


def _flatten(parts: Iterable[Part]) -> Iterator[Notice | InputFile | Acknowledged | str]:
    for part in parts:
        if not part:
            continue
        if isinstance(part, _SINGLE):
            yield part
        elif isinstance(part, Provenance):
            yield from part.warnings
            yield from part.notes
            yield from part.inputs
            yield from part.acknowledged
        else:
            yield from _flatten(part)


def _marked(warnings: Sequence[Notice], acknowledged: Sequence[Acknowledged]) -> list[Notice]:
    reasons = {item.code: item.reason for item in acknowledged}
    marked = (
        replace(warning, acknowledged=reasons[warning.code]) if warning.code in reasons else warning
        for warning in warnings
    )
    return list(dict.fromkeys(marked))


def _nested(outer: str, inner: str) -> str:
    return f"{outer}: {inner}" if outer and inner else outer or inner


def _placed(text: str, place: str, scenarios: Sequence[str]) -> str:
    """Such as "Before: Under severe and mild: ...". No text stays none."""
    if text and scenarios:
        text = f"Under {listing(scenarios, most=len(scenarios))}: {text}"
    return f"{place}: {text}" if text and place else text


def _each_cause_once(warnings: Sequence[Notice]) -> tuple[Notice, ...]:
    told: list[Notice] = []
    rows_of: dict[tuple[str, str, str], list[int]] = {}  # by cause, since a night has thousands of warnings
    for warning in warnings:
        rows = rows_of.setdefault((warning.code, warning.about, warning.place), []) if warning.scenarios else []
        same = [row for row in rows if _same_cause(warning, told[row])]
        if same:
            row = next((row for row in same if told[row].fact == warning.fact), same[0])
            told[row] = _worst_of(told[row], warning)
        else:
            rows.append(len(told))
            told.append(warning)
    return tuple(told)


def _same_cause(new: Notice, old: Notice) -> bool:
    """Two different facts under one scenario are two causes, even if they don't say what they are `about`."""
    return new.fact == old.fact or set(new.scenarios).isdisjoint(old.scenarios)


def _worst_of(first: Notice, second: Notice) -> Notice:
    """One cause under the scenarios of both. A sentence for the answer is never lost to a larger weight."""
    worst, milder = sorted(
        (first, second), key=lambda warning: (not (warning.opens or warning.closes), -(warning.weight or 0.0))
    )
    scenarios = tuple(dict.fromkeys(worst.scenarios + milder.scenarios))
    differs = (worst.fact, worst.opens, worst.closes) != (milder.fact, milder.opens, milder.closes)
    return replace(worst, scenarios=scenarios, varies=len(scenarios) > 1 and (differs or worst.varies or milder.varies))


def _each_note_once(notes: Sequence[str]) -> tuple[str, ...]:
    told: dict[object, str] = {}
    for note in notes:
        if isinstance(note, Note) and note.scenarios:
            key = note.fact, note.advice, note.place
            earlier = Note.of(told.get(key, note))
            told[key] = Note(*key, tuple(dict.fromkeys(earlier.scenarios + note.scenarios)))
        else:
            told[note] = note
    return tuple(told.values())
