"""The formats of a report. Each writer is imported only when it is used."""

from collections.abc import Callable
from pathlib import Path

from core.errors import UserError
from core.files import write_bytes
from core.progress import Progress, silent
from core.report.document import Document
from core.text import words
from core.text.i18n import later, speaking, tr

FORMATS = {".pdf": "PDF", ".docx": "Word", ".html": later("Web page"), ".xlsx": "Excel"}


def check_name(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        endings = words.listed(list(FORMATS), "or")
        raise UserError(
            tr(
                "The name of a report must end in {endings}, and '{file}' does not.",
                endings=endings,
                file=path.name,
            )
        )


def _writer(ending: str) -> Callable[[Document, Progress], bytes]:
    match ending:
        case ".pdf":
            from core.report.pdf import render
        case ".docx":
            from core.report.word import render
        case ".html":
            from core.report.web import render
        case _:
            from core.report.workbook import render
    return render


def save_report(document: Document, path: Path, progress: Progress = silent) -> None:
    """Write the format that the name's ending stands for. A failure leaves any earlier file whole."""
    check_name(path)
    with speaking(document.language):
        content = _writer(path.suffix.lower())(document, progress)
    progress(1.0)
    write_bytes(path, content)
