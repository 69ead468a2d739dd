"""Checked by mypy against the installed wheel: a user's type checker sees the right types."""

from typing import assert_type

import numpy as np
from numpy.typing import NDArray

from burrx_sym import BurrX, Fit, Lifetime, Parallel, SamplingPlan, design_plan, fit, latex

pair = Parallel(BurrX(2), copies=2)
assert_type(pair.sf(1.0), float)
assert_type(pair.hazard([1.0, 2.0]), NDArray[np.float64])
assert_type(pair.mttf(), float)
assert_type(pair.reduced(0.5), Lifetime)
assert_type(fit(BurrX, [1, 2, 4]), Fit)
assert_type(design_plan(0.95, 0.85, producer_risk=0.05, consumer_risk=0.1), SamplingPlan)
assert_type(latex(pair), str)
