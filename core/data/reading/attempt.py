"""One try at reading some files, kept whole so that the reading screen can show how far it got."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from core.data.choices import Guesses, ImportChoices, Question, split_flag
from core.data.dataset import Dataset
from core.errors import UserError
from core.progress import Progress, silent
from core.text.i18n import english, shown, tr

_MOST_QUESTIONS = 8


@dataclass(frozen=True, eq=False)
class Attempt:
    """Once it has been made, it has either a `dataset` or an `error`, which may be the first of its `questions`."""

    paths: tuple[Path, ...]
    content: bytes | None = None  # of a paste, which is never written to disk
    choices: ImportChoices = field(default_factory=ImportChoices)
    shape: str = ""
    guesses: tuple[Guesses, ...] = ()
    dataset: Dataset | None = None
    error: UserError | None = None
    accepted: bool = False  # the user has seen this reading of such a file before, with its doubts
    questions: tuple[Question, ...] = ()
    provisional: Dataset | None = None  # while there are questions: the data if their first answers hold

    def made(self, choices: ImportChoices, progress: Progress = silent) -> "Attempt":
        """The outcome with these choices.

        A question stops the reader. So that all can be asked at once, it starts again with the first answer.
        """
        questions: dict[str, Question] = {}
        assumed, faulty = choices, None
        for _ in range(_MOST_QUESTIONS):
            seen, dataset, error = self._read(assumed, progress)
            faulty = faulty or (seen if seen and seen[-1].fault else None)
            asked = len(questions)
            questions |= {english(one.text): one for guesses in seen for one in guesses.questions}
            if not isinstance(error, Question) or len(questions) == asked:
                break
            assumed = assumed.answered(error, error.answers[0][1] if error.answers else error.example)
        if faulty and faulty is not seen:
            shown_file, at_fault = seen[len(faulty) - 1], faulty[-1]
            shown_file.rows, shown_file.first_line, shown_file.fault = (
                at_fault.rows,
                at_fault.first_line,
                at_fault.fault,
            )
        return replace(
            self,
            choices=choices,
            guesses=tuple(seen),
            dataset=None if questions else dataset,
            error=error if error and assumed is choices else next(iter(questions.values()), None),
            accepted=False,
            questions=tuple(questions.values()),
            provisional=dataset if questions else None,
        )

    def _read(
        self, choices: ImportChoices, progress: Progress
    ) -> tuple[list[Guesses], Dataset | None, UserError | None]:
        from core.data.load import load

        seen: list[Guesses] = []
        try:
            return seen, load(self.paths, choices, progress, seen, self.content), None
        except UserError as failure:
            failure.__context__ = None  # which would keep the whole table alive
            return seen, None, failure.with_traceback(None)

    def first(self, progress: Progress = silent) -> "Attempt":
        """The outcome by guessing or, for a shape of file that was met before, with the choices made then."""
        from core.data.reading.remembered import recall, shape_of

        guessed = self.made(ImportChoices(), progress)
        if not guessed.guesses or self.content is not None:
            return guessed
        guessed = replace(guessed, shape=shape_of(guessed.guesses))
        memory = recall(guessed.shape)
        if memory is None:
            known = all(guesses.known_publisher for guesses in guessed.guesses)
            return replace(guessed, accepted=known and not guessed.doubts)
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
            # What was said of one edition's slips does not hold for the next one's.
            remember(self.shape, self.choices.but(bad_cells="", lone_date=""), self.guesses)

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
        """Whether it was read, and there is no new doubt."""
        return self.dataset is not None and (self.accepted or not self.doubts)

    @property
    def hopeless(self) -> bool:
        """Whether it failed before there was any table to make choices about."""
        if self.error is None or isinstance(self.error, Question):
            return False
        rows = self.guesses[-1].rows if self.guesses else ()
        return sum(any(letter.isdecimal() for letter in "".join(row)) for row in rows) < 2
