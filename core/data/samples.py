"""The outbreaks that come with the app."""

from core.data.dataset import Dataset
from core.data.load import load
from core.data.sources.bundled import SAMPLES, Sample
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

__all__ = ["SAMPLES", "Sample", "load_sample"]


def load_sample(key: str) -> Dataset:
    """A sample, read as any other file is."""
    for sample in SAMPLES:
        if sample.key == key:
            return load([sample.path])
    raise UserError(
        tr(
            "There is no sample '{key}'. Choose {names}.",
            key=key,
            names=words.listed([s.key for s in SAMPLES], "or"),
        )
    )
