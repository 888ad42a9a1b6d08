"""Work that is needed only once, done before the user is waiting for it."""

import gc

from core.data.disease import presets
from core.fitting.estimate import Estimate, ParameterEstimate
from core.progress import Progress


def warm_up(progress: Progress) -> None:
    import scipy.integrate
    import scipy.special  # noqa: F401

    progress(0.3)
    import core.data.load
    import core.sections.situation.now  # noqa: F401

    progress(0.6)
    import gui.dialogs.report
    import gui.tabs.regions.overview  # noqa: F401

    presets()
    for kind in (ParameterEstimate, Estimate):
        kind.model_rebuild()
    gc.freeze()  # all this lives as long as the app, and searching it for garbage would stall the window
