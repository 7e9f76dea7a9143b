"""A file gets its name once, whatever a network file system reports."""

import errno
import os

import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.files import atomic


def failing(number, after=lambda *_: None):
    def call(*paths):
        after(*paths)
        raise OSError(number, os.strerror(number))

    return call


def write(path, force=False):
    with atomic(path, force) as temporary:
        temporary.write_text("ours")


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("call", "number"), [("link", errno.EEXIST), ("link", errno.EIO), ("replace", errno.ENOENT)]
)
def test_an_error_after_success_is_no_error(tmp_path, monkeypatch, call, number):
    monkeypatch.setattr(os, call, failing(number, after=getattr(os, call)))
    write(tmp_path / "run", force=call == "replace")
    assert contents(tmp_path) == {"run": "ours"}


def test_the_file_of_a_job_that_came_first_is_kept(tmp_path):
    with pytest.raises(InputError, match="exists"), atomic(tmp_path / "run"):
        (tmp_path / "run").write_text("theirs")
    assert contents(tmp_path) == {"run": "theirs"}


def test_a_file_that_only_the_server_sees_is_not_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "link", failing(errno.EEXIST))
    with pytest.raises(InputError, match="exists"):
        write(tmp_path / "run")
    assert contents(tmp_path) == {}


def test_hard_links_are_not_needed(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "link", failing(errno.EPERM))
    write(tmp_path / "run")
    assert contents(tmp_path) == {"run": "ours"}


def test_a_rename_that_really_failed_is_an_error(tmp_path, monkeypatch):
    (tmp_path / "run").write_text("earlier")
    monkeypatch.setattr(os, "replace", failing(errno.EIO))
    with pytest.raises(InputError, match="cannot write"):
        write(tmp_path / "run", force=True)
    assert contents(tmp_path) == {"run": "earlier"}
