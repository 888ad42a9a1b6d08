"""The base of every setting that is saved in a project."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, PlainSerializer, WrapValidator

from core.text.i18n import Said

# A text for users that keeps its memory, where pydantic would make a plain string of it.
Wording = Annotated[
    str,
    WrapValidator(lambda text, check: text if isinstance(text, Said) else check(text)),
    PlainSerializer(lambda text: text),
]


class Value(BaseModel):
    """Immutable, comparable and hashable, so fields hold tuples and never lists or dicts."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def but(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{**dict(self), **changes})
