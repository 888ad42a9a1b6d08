"""Makes outlooks. One reads its own series, a second indicator, the growth of the file's other regions and the
outlook of the place above it, all up to the as-of date only.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from core.analysis.forecast.alone import OwnOutlooks, Request
from core.analysis.forecast.observed import By
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.related.tree import MOST_PLACES, Tree
from core.analysis.nowcast.late import USUAL
from core.analysis.nowcast.settings import LateSettings
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.errors import UserError

__all__ = ["Outlooks", "Request"]


class Outlooks:
    """The one way to an outlook: the next 13 weeks or, for monthly data or `by="month"`, 6 months.

    Each allows for late reports and silent places, and is the same whether it is made alone or among many. Daily
    data is summed to weeks that end on the as-of date. With no disease, it is the one that the data names.
    `far` carries it on to 78 weeks or 18 months. A whole that holds over `most_places` only bounds its parts.
    """

    def __init__(
        self,
        dataset: Dataset,
        measure: str | None = None,
        disease: Disease | None = None,
        by: By | None = None,
        late: LateSettings = USUAL,
        *,
        second_indicator: bool = True,
        far: bool = False,
        most_places: int = MOST_PLACES,
    ) -> None:
        self._dataset, self._measure, self._far, self._most_places = dataset, measure, far, most_places
        self._own = OwnOutlooks(dataset, measure, disease, by, late, second_indicator)

    def one(self, region: str, as_of: date | None = None) -> Outlook:
        """With no date, from all that the data holds. Raises `UserError` where there is too little, or none recent."""
        (made,) = self.each([(region, as_of)])
        if isinstance(made, UserError):
            raise made
        return made

    def each(self, requests: Iterable[Request]) -> Iterator[Outlook | UserError]:
        """In the order asked, with the reason in place of one that cannot be made.

        A place's siblings are made with it, and held until they are asked for. So ask date by date.
        """
        return iter(Tree(self._dataset, self._own, list(requests), self._far, self._most_places))

    def can_make(self, region: str, as_of: date | None) -> bool:
        """Whether there is enough data before a date, and recent enough."""
        try:
            self._own.case(region, self._measure, as_of)
        except UserError:
            return False
        return True
