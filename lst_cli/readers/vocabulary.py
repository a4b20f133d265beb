"""The words in `configs/` by which headers, classes, totals and titles are recognised, and a user's additions."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cache, cached_property, lru_cache

from lst_cli.core.word_lists import Phrases, config, key, spaced
from lst_cli.models.position import FIELDS


@cache
def phrases(name: str) -> tuple[str, ...]:
    """A list from `phrases.yaml`, each entry as `spaced` gives it."""
    return tuple(map(spaced, config("phrases")[name]))


def mentions(text: str, name: str) -> bool:
    """Whether a text has, as whole words, an entry of a list in `phrases.yaml`."""
    text = spaced(text)
    return any(phrase in text for phrase in phrases(name))


def without(text: str, *names: str) -> str:
    """A text's words, less the entries of some lists in `phrases.yaml`."""
    text = spaced(text)
    for phrase in sorted((phrase for name in names for phrase in phrases(name)), key=len, reverse=True):
        while phrase in text:
            text = text.replace(phrase, " ")
    return text.strip()


@cache
def class_words(name: str) -> Phrases:
    """A list from `classes.yaml`."""
    return Phrases(config("classes")[name])


@cache
def scale_words() -> dict[str, float]:
    """The factor that each word for a scale stands for."""
    return {key(word): float(factor) for factor, names in config("phrases")["scales"].items() for word in names}


def known_fields() -> list[str]:
    """Every field that a column can be."""
    return list(dict.fromkeys([*FIELDS, *config("columns")]))


def _spellings(name: str) -> list[str]:
    """A header's keys. One with % may spell it out and run it together with the rest, as in `PercentOfFund`."""
    return [key(name), *(key(name).replace("pct", word) for word in ("percent", "percentage") if "%" in name)]


@cache
def _bundled_headers() -> dict[str, dict[str, int]]:
    headers: dict[str, dict[str, int]] = {key(field): {field: -1} for field in known_fields()}
    for field, languages in config("columns").items():
        for names in languages.values():
            for rank, name in enumerate(names):
                for spelling in _spellings(name):
                    headers.setdefault(spelling, {}).setdefault(field, rank)
    headers["yield"]["yield"] = headers["ytw"]["yield"] + 1  # alone, the word may mean a running yield
    return headers


class Vocabulary:
    """Column and class names. A user's own come before the bundled ones."""

    def __init__(self, columns: Iterable[tuple[str, str]] = (), classes: Iterable[tuple[str, str]] = ()) -> None:
        self._own_headers = {key(name): {field: -2} for name, field in columns}
        self.class_in = lru_cache(maxsize=4096)(self._class_in)
        self._own_classes = {key(label): name for label, name in classes}

    def with_headers(self, fields: Mapping[str, str]) -> "Vocabulary":
        """The same names, and these headers as the best ones for their fields."""
        twin = copy(self)
        twin._own_headers = self._own_headers | {key(header): {field: -2} for field, header in fields.items()}
        return twin

    def fields_for(self, header_key: str) -> Mapping[str, int]:
        """The fields that a header could be, each with its rank: the lower, the better the name."""
        return self._own_headers.get(header_key) or _bundled_headers().get(header_key, {})

    @cached_property
    def _labels(self) -> dict[str, str]:
        lists = [*config("classes")["labels"].items(), *config("classes")["exact"].items()]
        return {key(label): name for name, labels in lists for label in (name, *labels)} | self._own_classes

    @cached_property
    def _keywords(self) -> Sequence[tuple[str, str]]:
        lists = config("classes")["labels"].items()
        keywords = [(spaced(label), name) for name, labels in lists for label in (name, *labels)]
        return sorted(keywords, key=lambda pair: -pair[0].count(" "))

    def exact_class(self, label: str) -> str | None:
        """The class that a whole label names; besides asset classes, that may be a kind of bond or paper."""
        return self._labels.get(key(label))

    def only_class(self, label: str) -> str | None:
        """The class that a label names with nothing else, as `Government Bonds` does, but no fund's name."""
        exact, text = self.exact_class(label), spaced(label)
        if exact or " fund " in text:
            return exact
        for keyword in (*(keyword for keyword, _ in self._keywords), *map(spaced, config("classes")["beside_classes"])):
            while keyword in text:
                text = text.replace(keyword, " ")
        return None if text.strip() else self.class_in(label)

    def names_derivative(self, label: str) -> bool:
        """Whether a label has a word for a derivative, whatever else it has."""
        text = spaced(label)
        return any(name == "derivative" and keyword in text for keyword, name in self._keywords)

    def _class_in(self, label: str) -> str | None:
        """The class that a label names, as a whole or by some of its words."""
        if not label:
            return None
        if exact := self.exact_class(label):
            return exact
        if class_words("repos_and_deposits").within(label) and not class_words("not_deposits").within(label):
            return "cash"
        text = spaced(label)
        return next((name for keyword, name in self._keywords if keyword in text), None)


@lru_cache(maxsize=32)
def vocabulary(columns: tuple[tuple[str, str], ...] = (), classes: tuple[tuple[str, str], ...] = ()) -> Vocabulary:
    """The bundled names with these (name, field) and (label, class) pairs added; shared, so its look-ups are too."""
    return Vocabulary(columns, classes)


@cache
def currency_names() -> dict[str, str]:
    """The code for the key of each currency's name, in the singular and the plural."""
    named = config("classes")["currencies"].items()
    return {key(name) + ending: code for code, names in named for name in names for ending in ("", "s")}
