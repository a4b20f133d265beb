import sys
from pathlib import Path

import pytest

from lst_cli.readers.input_files import read_input
from tests.helpers import refusal, write

TEXTS = {
    "plain": "id,value\nA,1\n",
    "one sign": "id,value\nA,£1\n",
    "spaces in amounts": "id;value\nA;1\xa0000 €\nB;2\xa0000 €\n",
    "names": "BMO Société;Wert\nØrsted – “Å”;1\nŠkoda;2\n",
    "a late accent": "id,value\n" + "A,1\n" * 60_000 + "É,2\n",
}


def text_of(data):
    with read_input(Path(write("h.csv", data))).text() as stream:
        return stream.read()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_text_comes_back_as_it_was_written(text, encoding):
    assert text_of(text.encode(encoding)) == text


def test_utf_8_does_not_load_the_detector(monkeypatch):
    monkeypatch.setitem(sys.modules, "chardet", None)
    assert text_of("Société,招商银行".encode()) == "Société,招商银行"


@pytest.mark.parametrize("data", [b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj", b"\x1f\x8b\x08" + bytes(range(200))])
def test_a_binary_file_is_refused(data):
    assert "is a binary file" in refusal(text_of, data)
