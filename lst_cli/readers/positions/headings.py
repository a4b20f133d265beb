"""The class that a table's headings give its rows. A heading is read under its parents."""

import re
from functools import cache

from lst_cli.core.word_lists import config, spaced
from lst_cli.readers.tables.table import HeadingRun
from lst_cli.readers.vocabulary import Vocabulary

KINDS_OF_BOND = ("sovereign", "corporate", "securitized", "municipal")
_DEBT = (*KINDS_OF_BOND, "bond", "paper")
_NO_PARENTS = ("cash", "paper")  # what follows `Money market` under an unknown heading is not cash


def heading_classes(runs: list[HeadingRun], names: Vocabulary) -> list[str | None]:
    """The class under each run of headings, as one of `classes.LABELS`.

    A title counts only if it is a class and nothing more, since `Global Equity Fund` also holds cash. A heading that
    has subheadings is their parent, and stays so for the next ones, until one names a class of another family.
    """
    classes: list[str | None] = []
    parent: str | None = None
    for run in runs:
        if run.is_title:
            own = names.only_class(run.texts[-1]) if run.texts else None
            parent = None if run.texts else parent
            classes.append(parent if own in (None, "fund") else own)
            continue
        found = None if run.afresh else parent
        for text in run.texts[:-1]:
            found = _under(found, text, names)
        last = _under(found, run.texts[-1], names) if run.texts and run.texts[-1] else None
        classes.append(last)
        if not run.bounded:
            same_family = last in (found, None) or (last in _DEBT and found in _DEBT) or _is_listing(run.texts[-1])
            parent = found if same_family and found not in _NO_PARENTS else None
    return classes


def _under(parent: str | None, text: str, names: Vocabulary) -> str | None:
    """A heading's class under a parent's. Where something is listed says nothing of what it is."""
    own = names.exact_class(text) or names.class_in(_listing_words().sub(" ", spaced(text)).strip())
    if own == "other" and parent in _DEBT and _is_listing(text):
        return parent  # an unlisted bond is still a bond
    return parent if own is None or (own == "bond" and parent in KINDS_OF_BOND) else own


def _is_listing(text: str) -> bool:
    return " unlisted " in spaced(text)


@cache
def _listing_words() -> re.Pattern[str]:
    return re.compile("|".join(f"(?<= ){spaced(words).strip()}(?= )" for words in config("classes")["markets"]))
