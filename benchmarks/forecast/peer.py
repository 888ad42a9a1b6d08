"""Times statsforecast's AutoETS, without seasons, on series given as JSON on standard input."""

import json
import sys
import time

import numpy as np
from statsforecast.models import AutoETS

if __name__ == "__main__":
    series = [np.array(values) for values in json.load(sys.stdin)]
    AutoETS().forecast(series[0], 13, level=[50, 95])  # so that nothing is timed loading
    began = time.process_time()
    for values in series:
        AutoETS().forecast(values, 13, level=[50, 95])
    print((time.process_time() - began) / len(series))
