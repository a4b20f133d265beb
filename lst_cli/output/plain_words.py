"""Sentences for a reader who has no shell: what they say of flags, commands and keys is put in words, or left out."""

import re

_FLAG = r"(?<![\w-])--[a-z][a-z-]*[a-z]"
_COMMAND = r"`lst [^`]*`"
_YAML = r"\{[a-z_]+: "
_SHELL = re.compile(f"{_FLAG}|{_YAML}|`[^`]+`")
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[A-Z`-])")
# A clause that tells the operator what to type.
_ADVICE = re.compile(
    r"^(?:If [^,]*, )?(?:give|add|set|see|try|run|use|leave out|choose|read|fetch|fill|label|convert|compare|to \w+)\b"
    rf"|^`?{_FLAG}(?: [\w.%]+)?`? (?:leaves|lets|fills|gives)\b|^{_COMMAND}",
    re.IGNORECASE,
)
_IN_WORDS = {
    "--as-of": "date",
    "--max-cost": "ceiling on cost",
    "--fx": "exchange rate",
}


def without_flags(text: str) -> str:
    """The text without its advice on what to type. A flag that is part of a finding is named in words.

    The first clause always stays, so no warning is lost for a fund whose name starts like an order.
    """
    if not _SHELL.search(text):
        return text
    first, *others = _SENTENCE_END.split(text)
    return " ".join(filter(None, [_sentence(first, kept_clauses=1), *map(_sentence, others)]))


def _sentence(sentence: str, kept_clauses: int = 0) -> str:
    if not _SHELL.search(sentence):
        return sentence
    pieces = re.split(r"((?<=[:;]) )", sentence)
    for number in range(2 * kept_clauses, len(pieces), 2):
        if _ADVICE.search(pieces[number]) and _SHELL.search("".join(pieces[number:])):
            kept = "".join(pieces[:number]).rstrip(":; ")
            sentence = kept and f"{kept}."
            break
    sentence = re.sub(rf" \({_FLAG}\)", "", sentence)
    sentence = re.sub(r"`lst ([\w-]+)[^`]*`", r"the \1 analysis", sentence)
    sentence = re.sub(rf"(\b(?:own|shorter|lower|higher|each|the) )?`?({_FLAG})`?", _named, sentence)
    sentence = re.sub(r"`([^`]+)`", lambda key: f"“{key[1].replace('_', ' ')}”", sentence)
    return sentence[:1].upper() + sentence[1:] if sentence.startswith("the ") else sentence


def _named(found: re.Match[str]) -> str:
    return (found[1] or "the ") + _IN_WORDS.get(found[2], found[2][2:].replace("-", " "))
