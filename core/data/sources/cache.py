"""Downloaded files, kept so that they open offline. A copy is replaced only by a whole, readable set."""

import contextlib
import hashlib
import shutil
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import ValidationError

from core.errors import UserError
from core.files import app_folder, write_bytes
from core.text.i18n import tr
from core.value import Value

_RECORD = "current.json"


class Record(Value):
    """Which folder holds the current copy of some addresses. Replacing it switches all files at once."""

    urls: tuple[str, ...]
    names: tuple[str, ...]
    folder: str
    fetched: datetime

    @property
    def host(self) -> str:
        return urlsplit(self.urls[0]).hostname or ""


@dataclass(frozen=True)
class Copy:
    paths: tuple[Path, ...]
    fetched: datetime


def _home(urls: Sequence[str]) -> Path:
    return app_folder("downloads") / hashlib.sha256("\n".join(urls).encode()).hexdigest()[:16]


def _read(home: Path) -> Record | None:
    try:
        return Record.model_validate_json((home / _RECORD).read_bytes())
    except (OSError, ValidationError):
        return None


def record_of(path: Path) -> Record | None:
    """Where a file was downloaded from, if it was."""
    home = path.absolute().parent.parent
    return _read(home) if home.parent == app_folder("downloads").absolute() else None


def saved(urls: Sequence[str]) -> Copy | None:
    """The copy on this computer, if there is a whole one."""
    record = _read(_home(urls))
    if record is None:
        return None
    paths = tuple(_home(urls) / record.folder / name for name in record.names)
    return Copy(paths, record.fetched) if all(path.is_file() for path in paths) else None


@contextlib.contextmanager
def renewing(urls: Sequence[str], names: Sequence[str]) -> Iterator[list[Path]]:
    """Yield paths to write the files to. They become the saved copy only if the block succeeds."""
    home = _home(urls)
    folder, earlier = home / uuid.uuid4().hex[:12], _read(home)
    try:
        folder.mkdir(parents=True)
        yield [folder / name for name in names]
        record = Record(
            urls=tuple(urls), names=tuple(names), folder=folder.name, fetched=datetime.now().astimezone()
        )
        write_bytes(home / _RECORD, record.model_dump_json().encode())
    except BaseException as error:
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, OSError):
            raise UserError(
                tr(
                    "The download could not be saved in {folder} ({reason}). Free some space there.",
                    folder=home.parent,
                    reason=error.strerror,
                )
            ) from error
        raise
    for old in home.iterdir():
        if earlier and old.name == earlier.folder:
            shutil.rmtree(old, ignore_errors=True)
