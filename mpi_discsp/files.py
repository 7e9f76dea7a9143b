"""Writes files so that no reader sees half of one, and no earlier file is harmed."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mpi_discsp.errors import InputError


def _exists(path: Path) -> InputError:
    return InputError("the file exists", "Choose another name, or add --force", str(path))


def _unwritable(path: Path, error: OSError) -> InputError:
    reason = os.strerror(error.errno) if error.errno else str(error)
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    remedy = "Free some space or choose another place" if full else "Choose another place"
    return InputError(f"cannot write the file ({reason})", remedy, str(path))


def _temporary_beside(path: Path) -> Path:
    """Make a new empty file that no other process, on any host, has been given."""
    # If a file is in the folder's place, the next step gives the clearer error.
    with suppress(FileExistsError):
        path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name[:50]}.{os.urandom(6).hex()}.tmp")
    temporary.touch(exist_ok=False)
    return temporary


def _target(path: Path, force: bool) -> Path:
    """Return the file that a write would create or replace, with links followed."""
    if path.exists() and not path.is_file():
        raise InputError("this is not a regular file", "Give the name of a file", str(path))
    if path.exists() and not force:
        raise _exists(path)
    return Path(os.path.realpath(path))


def check_writable(path: str | Path, force: bool = False) -> None:
    """Find out now what `atomic` would refuse later."""
    try:
        _temporary_beside(_target(Path(path), force)).unlink()
    except OSError as error:
        raise _unwritable(Path(path), error) from error


def same_file(one: str | Path, other: str | Path) -> bool:
    """Say whether a write to one name would replace the other, which need not exist yet."""
    return os.path.realpath(one) == os.path.realpath(other)


@contextmanager
def atomic(path: str | Path, force: bool = False) -> Iterator[Path]:
    """Yield a temporary file to write, which takes the name once it is whole and on disk."""
    temporary = None
    try:
        target = _target(Path(path), force)
        temporary = _temporary_beside(target)
        yield temporary
        _sync(temporary)
        _publish(temporary, target, force)
        with suppress(OSError):  # Some file systems cannot sync a folder.
            _sync(target.parent)
    except OSError as error:
        raise _unwritable(Path(path), error) from error
    finally:
        if temporary is not None:
            with suppress(OSError):  # It is gone if it was renamed.
                temporary.unlink()


def rename(source: Path, path: str | Path, force: bool = False) -> None:
    """Give a whole file another name in its folder, under the rules of `atomic`."""
    try:
        target = _target(Path(path), force)
        _publish(source, target, force)
        source.unlink(missing_ok=True)
        with suppress(OSError):
            _sync(target.parent)
    except OSError as error:
        raise _unwritable(Path(path), error) from error


def _publish(temporary: Path, target: Path, force: bool) -> None:
    written = temporary.stat()
    if not force:
        try:
            os.link(temporary, target)  # Unlike a rename, this fails if another job came first.
            return
        except OSError as error:
            if _has_arrived(written, temporary, target):
                return
            # NFS may not show the other job's file yet, so the error counts as well.
            if isinstance(error, FileExistsError) or target.exists():
                raise _exists(target) from None
    # Either the target may be replaced, or the file system has no hard links.
    with suppress(OSError):  # A file that was private stays so.
        temporary.chmod(target.stat().st_mode & 0o777)
    try:
        os.replace(temporary, target)
    except OSError:
        if not _has_arrived(written, temporary, target):
            raise


def _has_arrived(written: os.stat_result, temporary: Path, target: Path) -> bool:
    """Say whether a link or rename took place although it reported an error.

    If NFS loses a reply, it repeats the request, which then fails: see BUGS in link(2) and
    rename(2). Either sign suffices, because the client may have a stale copy of the other.
    """
    with suppress(OSError):
        if temporary.stat().st_nlink > written.st_nlink:
            return True
    with suppress(OSError):
        return os.path.samestat(written, target.stat())
    return False


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
