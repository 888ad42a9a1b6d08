"""One try at reading some files, kept whole so that the import dialog can show how far it got."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from core.data.choices import Guesses, ImportChoices, Question, split_flag
from core.data.dataset import Dataset
from core.errors import UserError
from core.progress import Progress, silent
from core.text.i18n import shown, tr


@dataclass(frozen=True, eq=False)
class Attempt:
    """Once it has been made, it has either a `dataset` or an `error`."""

    paths: tuple[Path, ...]
    content: bytes | None = None  # of a paste, which is never written to disk
    choices: ImportChoices = field(default_factory=ImportChoices)
    shape: str = ""
    guesses: tuple[Guesses, ...] = ()
    dataset: Dataset | None = None
    error: UserError | None = None
    accepted: bool = False  # the user has seen its doubts before

    def made(self, choices: ImportChoices, progress: Progress = silent) -> "Attempt":
        """The outcome with these choices."""
        from core.data.load import load

        seen: list[Guesses] = []
        dataset = error = None
        try:
            dataset = load(self.paths, choices, progress, seen, self.content)
        except UserError as failure:
            error = failure.with_traceback(None)
            error.__context__ = None  # which would keep the whole table alive
        if error is None and (asked := next((one.question for one in seen if one.question), None)):
            dataset, error = None, asked
        return replace(
            self, choices=choices, guesses=tuple(seen), dataset=dataset, error=error, accepted=False
        )

    def first(self, progress: Progress = silent) -> "Attempt":
        """The outcome by guessing or, for a shape of file that was met before, with the choices made then."""
        from core.data.reading.remembered import recall, shape_of

        guessed = self.made(ImportChoices(), progress)
        if not guessed.guesses or self.content is not None:
            return guessed
        guessed = replace(guessed, shape=shape_of(guessed.guesses))
        memory = recall(guessed.shape)
        if memory is None:
            return guessed
        again = guessed if memory.choices == guessed.choices else guessed.made(memory.choices, progress)
        if again.error and not guessed.error:
            return guessed
        sure = memory.covers(again.guesses)
        if not sure and again.guesses and not again.doubts:
            again.guesses[0].doubts.append(
                tr("The first date is the one that you gave last time. Check that it still holds.")
            )
        return replace(again, accepted=sure)

    def remember(self) -> None:
        from core.data.reading.remembered import remember

        if self.shape:
            remember(self.shape, self.choices, self.guesses)

    @property
    def doubts(self) -> list[str]:
        return list(
            dict.fromkeys(split_flag(doubt)[0] for guesses in self.guesses for doubt in guesses.doubts)
        )

    @property
    def problem(self) -> str:
        """The question or the error as the window shows it, with no flags."""
        if isinstance(self.error, Question):
            return shown(self.error.text)
        return split_flag(str(self.error or ""))[0]

    @property
    def settled(self) -> bool:
        """Whether the data can be opened with no word to the user."""
        return self.dataset is not None and (self.accepted or not self.doubts)

    @property
    def hopeless(self) -> bool:
        """Whether it failed before there was any table to make choices about."""
        if self.error is None or isinstance(self.error, Question):
            return False
        rows = self.guesses[-1].rows if self.guesses else ()
        return sum(any(letter.isdecimal() for letter in "".join(row)) for row in rows) < 2
