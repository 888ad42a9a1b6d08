"""One file per model: parameters and curves. A new model is one new file and one entry here."""

from core.errors import UserError
from core.models.base import Model
from core.models.growth_decay import GrowthDecay
from core.models.lag_map import LagMap
from core.models.logistic import Logistic
from core.models.richards import Richards
from core.models.seit import Seit
from core.models.sird import Sird
from core.models.sird_lockdown import SirdLockdown
from core.models.tangent import Tangent
from core.text import words
from core.text.i18n import tr

_ALL: tuple[type[Model], ...] = (Richards, Logistic, Sird, SirdLockdown, GrowthDecay, Seit, Tangent, LagMap)
MODELS = {model.name: model for model in _ALL}


def model_named(name: str) -> type[Model]:
    if name not in MODELS:
        raise UserError(
            tr(
                "There is no model called '{name}'. Choose {names}.",
                name=name,
                names=words.listed(list(MODELS), "or"),
            )
        )
    return MODELS[name]
