"""Writing a file so that it is whole or untouched, and where the app keeps its own files."""

import contextlib
import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from core.errors import UserError
from core.folders import app_folder as app_folder
from core.text.i18n import tr


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which takes its place only if the block succeeds."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".epipeak-{uuid.uuid4().hex[:12]}.tmp"
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            if not os.access(target, os.W_OK):
                raise PermissionError(errno.EACCES, "read-only")
            with contextlib.suppress(OSError):  # some network drives keep no permissions
                shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise UserError(
            tr("Could not write {file}: {why}", file=path.name, why=_explain(error, path))
        ) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    """Write a whole file atomically."""
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def _explain(error: OSError, path: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return tr("the disk is full. Free some space or choose another disk. Any earlier file is unchanged.")
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return tr("the folder {parent} does not exist. Choose another folder.", parent=path.parent)
    if error.errno == errno.EISDIR:
        return tr("a folder has that name. Choose another name.")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return tr(
            "it is open in another program, or it or its folder is read-only. Close it there or choose "
            "another place. Any earlier file is unchanged."
        )
    return tr(
        "{number}. Choose another place. Any earlier file is unchanged.", number=str(error.strerror or error)
    )
