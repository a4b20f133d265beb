import os

import pytest

from lst_cli.nightly.workers import aside as module
from lst_cli.nightly.workers.aside import aside

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


@pytest.fixture(autouse=True)
def two_processors(monkeypatch):
    monkeypatch.setattr(module, "default_workers", lambda: 2)
    monkeypatch.setattr(module, "start_method", lambda: "fork")


def test_the_work_is_done_by_another_process():
    with aside(os.getpid) as value:
        assert value() != os.getpid()


def test_without_fork_it_is_done_here(monkeypatch):
    monkeypatch.setattr(module, "start_method", lambda: "spawn")
    with aside(os.getpid) as value:
        assert value() == os.getpid()


def test_it_is_done_here_if_the_other_process_dies():
    here = os.getpid()
    with aside(lambda: "done" if os.getpid() == here else os._exit(1)) as value:
        assert value() == "done"


def test_an_error_is_raised_here_and_nothing_is_printed(capfd):
    with aside(lambda: 1 / 0) as value, pytest.raises(ZeroDivisionError):
        value()
    assert capfd.readouterr().err == ""
