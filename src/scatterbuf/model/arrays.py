"""Names for the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Numbers = NDArray[Any]

Sample = NDArray[np.float32]
"""Times per activity (rows) and run (columns). Whole numbers are exact up to 2**24."""
