"""Fetching a public source or any address. No connection is made until `download` is called."""

import contextlib
import http.client
import queue
import re
import socket
import ssl
import threading
import urllib.error
import urllib.request
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit, urlunsplit

from core.data.choices import Guesses, ImportChoices, Question
from core.data.reading import limits
from core.data.sources import cache
from core.data.sources.remotes import REMOTES, Remote
from core.errors import UserError
from core.progress import Progress, portion, silent
from core.text import words
from core.text.i18n import later, tr
from core.version import __version__

TIMEOUT = 30.0  # seconds of silence from the server


def remote_for(text: str) -> Remote:
    """The source that a key or an address stands for."""
    text = text.strip()
    for remote in REMOTES:
        if remote.key == text.lower():
            return remote
    try:
        address = urlsplit(text)
        valid = address.scheme in ("http", "https") and bool(address.hostname) and address.port != 0
    except ValueError:
        valid = False
    if not valid:
        keys = words.listed([remote.key for remote in REMOTES], "or")
        raise UserError(
            tr(
                "'{text}' is not a web address. Give one that starts with https://, or {keys}.",
                text=text,
                keys=keys,
            )
        )
    if address.username:
        raise UserError(
            tr("Addresses with a password are not supported. Download the file in a browser, and open it.")
        )
    path, query = (quote(part, safe="%/:=&?~+!$,;'@()*[]") for part in (address.path, address.query))
    return Remote(
        text, address.hostname or "", (urlunsplit((address.scheme, address.netloc, path, query, "")),)
    )


def remote_of(path: Path) -> Remote | None:
    """The source of a downloaded file."""
    record = cache.record_of(path)
    if record is None:
        return None
    return next((remote for remote in REMOTES if remote.urls == record.urls), None) or remote_for(
        record.urls[0]
    )


def download(remote: Remote, progress: Progress = silent, timeout: float = TIMEOUT) -> cache.Copy:
    """Fetch a source. Unless all of it arrives and is data, the earlier copy stays as it was."""
    with cache.renewing(remote.urls, [_file_name(url) for url in remote.urls]) as paths:
        for at, (url, path) in enumerate(zip(remote.urls, paths, strict=True)):
            _fetch(url, path, portion(progress, 0.9 * at / len(paths), 0.9 * (at + 1) / len(paths)), timeout)
        _check(remote, paths, portion(progress, 0.9, 1.0))
    copy = cache.saved(remote.urls)
    if copy is None:
        raise UserError(tr("The download was removed as soon as it was saved. Try again."))
    return copy


def _file_name(url: str) -> str:
    name = re.sub(r"[^\w.-]+", "_", unquote(urlsplit(url).path.rstrip("/").rpartition("/")[2]))[-100:].strip(
        "._"
    )
    return name if "." in name else f"{name or 'data'}.csv"


def _opener() -> urllib.request.OpenerDirector:
    """Speaks only HTTP, through the system's proxy, and trusts the system's certificates."""
    import truststore

    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler(),
        urllib.request.UnknownHandler(),
        urllib.request.HTTPHandler(),
        urllib.request.HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)),
        urllib.request.HTTPDefaultErrorHandler(),
        urllib.request.HTTPRedirectHandler(),
        urllib.request.HTTPErrorProcessor(),
    ):
        opener.add_handler(handler)
    opener.addheaders = [("User-Agent", f"Epipeak/{__version__}")]
    return opener


def _fetch(url: str, path: Path, progress: Progress, timeout: float) -> None:
    host, size = urlsplit(url).hostname, 0
    progress(0.0)
    with path.open("wb") as file:
        for block, expected in _watched(_blocks(url, timeout)):
            size += len(block)
            limits.check(
                max(size, expected),
                limits.TABLE_BYTES,
                later("The file at {host} is at least {amount} MB, and the limit is {limit} MB."),
                limits.MEGABYTE,
                host=str(host),
            )
            file.write(block)
            progress(size / max(expected or size + 5 * limits.MEGABYTE, size, 1))


def _watched(blocks: Generator[tuple[bytes, int], None, None]) -> Iterator[tuple[bytes, int]]:
    """The blocks, with an empty one ten times a second while none comes.

    The waiting is done on a thread of its own, so a silent server cannot hold up a cancel.
    """
    arrived: queue.Queue[tuple[bytes, int] | Exception | None] = queue.Queue(16)
    wanted = True

    def hand_over(item: tuple[bytes, int] | Exception | None) -> bool:
        while wanted:
            with contextlib.suppress(queue.Full):
                arrived.put(item, timeout=0.1)
                break
        return wanted

    def receive() -> None:
        try:
            with contextlib.closing(blocks):
                all(map(hand_over, blocks))
            hand_over(None)
        except Exception as error:
            hand_over(error)

    threading.Thread(target=receive, daemon=True).start()
    expected = 0
    try:
        while True:
            try:
                item = arrived.get(timeout=0.1)
            except queue.Empty:
                item = b"", expected
            if item is None:
                return
            if isinstance(item, Exception):
                raise item
            expected = item[1]
            yield item
    finally:
        wanted = False


def _blocks(url: str, timeout: float) -> Generator[tuple[bytes, int], None, None]:
    """Each piece of a file as it arrives, with the size that the server announced, or 0."""
    host = urlsplit(url).hostname
    try:
        with _opener().open(url, timeout=timeout) as response:
            expected = response.length or 0
            yield b"", expected
            while block := response.read1(1 << 16):
                yield block, expected
            if response.length:
                raise http.client.IncompleteRead(b"")
    except urllib.error.HTTPError as error:
        error.close()
        advice = {
            401: tr("It asks for a login: download the file in a browser, and open it."),
            403: tr("It refuses access: download the file in a browser, and open it."),
            404: tr("There is no file at that address: check it, as the publisher may have moved it."),
            407: tr("Your proxy asks for a login: download the file in a browser, and open it."),
        }.get(error.code, tr("Try again later."))
        raise UserError(
            words.sentences(tr("{host} answered with error {code}.", host=host, code=error.code), advice)
        ) from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        raise UserError(
            _explain(
                getattr(error, "reason", error) if isinstance(error, urllib.error.URLError) else error,
                host,
                timeout,
            )
        ) from None


def _explain(error: object, host: str | None, timeout: float) -> str:
    if isinstance(error, TimeoutError):
        return tr(
            "{host} did not answer for {timeout:g} seconds. Check the connection, or try again later.",
            host=host,
            timeout=timeout,
        )
    if isinstance(error, ssl.SSLCertVerificationError):
        return tr(
            "This computer does not trust the certificate of {host}. Check its clock, or ask your IT staff.",
            host=host,
        )
    if isinstance(error, http.client.IncompleteRead | ConnectionResetError):
        return tr("The download from {host} was cut off. Try again.", host=host)
    if isinstance(error, socket.gaierror):
        return tr("{host} was not found. Check the address, and that this computer is online.", host=host)
    return tr(
        "Could not reach {host} ({reason}). Check the connection and proxy.",
        host=host,
        reason=getattr(error, "strerror", None) or error,
    )


def _check(remote: Remote, paths: Sequence[Path], progress: Progress) -> None:
    """Refuse what is not data. A table of the user's own may still need a question or a choice."""
    from core.data.load import grids_of, load

    for path in paths:
        with path.open("rb") as file:
            if re.match(
                rb"(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|script|meta|!--|\?xml)", file.read(2000), re.I
            ):
                raise UserError(
                    tr(
                        "The address gave a web page, such as a login page, and not data. Sign in to the "
                        "network with a "
                        "browser, or use the file's direct address."
                    )
                )
    earlier = cache.saved(remote.urls)
    try:
        try:
            load(paths, progress=progress)
        except Question:
            pass
        except UserError:
            if remote.publisher or (earlier and _loads(earlier.paths)):
                raise
            if len(grids_of(paths[0].read_bytes(), ImportChoices(), Guesses())[0]) < 3:
                raise
    except UserError as error:
        raise UserError(words.sentences(tr("What arrived is not a table of counts."), str(error))) from None


def _loads(paths: Sequence[Path]) -> bool:
    from core.data.load import load

    try:
        load(paths)
    except UserError as error:
        return isinstance(error, Question)
    return True
