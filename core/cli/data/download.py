"""`epipeak download`: fetch a public source or any address, and print where the files are."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from core.cli.output import print_section, warn
from core.data.sources import cache, downloads
from core.errors import UserError
from core.files import write_bytes
from core.sections.spec import Section, Table
from core.text import words


def download(
    source: Annotated[
        str | None, typer.Argument(help="A source's key or an address. Without it, list the sources.")
    ] = None,
    output: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Also copy the files here.")] = None,
    offline: Annotated[
        bool, typer.Option("--offline", help="Use the saved copy, and make no connection.")
    ] = False,
    timeout: Annotated[
        float, typer.Option(min=0.01, max=3600, help="Seconds to wait for a silent server.")
    ] = downloads.TIMEOUT,
) -> None:
    """Download public counts, and print the path of each file. The last good copy is kept for use offline."""
    if source is None:
        print_section(_sources())
        return
    remote = downloads.remote_for(source)
    copy = cache.saved(remote.urls)
    if not offline:
        try:
            copy = downloads.download(remote, timeout=timeout)
        except UserError as error:
            kept = (
                f" The copy of {words.day(copy.fetched.date())} is unchanged: --offline uses it."
                if copy
                else ""
            )
            raise UserError(f"{error}{kept}") from None
    if copy is None:
        raise UserError(f"There is no saved copy of {source}. Download it once without --offline.")
    if remote.ends:
        warn(f"This source is an archive. It ends on {words.day(remote.ends)}.")
    print(f"Downloaded on {words.day(copy.fetched.date())} at {copy.fetched:%H:%M}.", file=sys.stderr)
    for path in copy.paths:
        if output:
            write_bytes(output / path.name, path.read_bytes())
        print(output / path.name if output else path)


def _sources() -> Section:
    rows = []
    for remote in downloads.REMOTES:
        copy = cache.saved(remote.urls)
        rows.append(
            (remote.key, remote.publisher, remote.title, remote.status, copy.fetched.date() if copy else None)
        )
    return Section(
        "Downloads", (Table("Sources", ("Key", "Publisher", "Holds", "Status", "Saved copy"), tuple(rows)),)
    )
