import numpy as np
from PySide6.QtCore import QPointF

from core.sections.spec import Band
from gui.plot.items import Frame, create, update


def test_a_band_is_not_drawn_across_its_gaps(qtbot):
    high = np.array([2, 2, np.nan, np.nan, 2, 2])
    band, frame = Band(np.arange(6.0), high - 2, high), Frame(False, False, False, False)
    update(item := create(band, lambda: frame, print), band, frame)
    assert [item.path().contains(QPointF(x, 1)) for x in (0.5, 2.5, 4.5)] == [True, False, True]
