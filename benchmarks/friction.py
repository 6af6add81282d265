"""A million friction factors, checks included, beside fluids: python -m benchmarks.friction"""

import fluids.numba_vectorized
import fluids.vectorized
import numpy as np

from benchmarks.measure import allocated, best_times, report
from ventres import friction_factor

generator = np.random.default_rng(1)
reynolds = 10 ** generator.uniform(np.log10(4e3), 8, 1_000_000)
roughness = 10 ** generator.uniform(-6, np.log10(0.05), 1_000_000)
not_fast = np.zeros(reynolds.size, dtype=bool)


def ours():
    return friction_factor(reynolds, roughness)


def compiled():
    return fluids.numba_vectorized.Clamond(reynolds, roughness, not_fast)


np.testing.assert_allclose(4 * ours(), compiled(), rtol=1e-12)
own, peer = best_times(ours, compiled, repeats=15)
[plain] = best_times(lambda: fluids.vectorized.Clamond(reynolds, roughness), repeats=2)
report("Speed over compiled Clamond", peer / own, at_least=1.5, detail=f"{own * 1e3:.0f} ms")
report("Speed over fluids.vectorized", plain / own, at_least=50)
report("Memory over the input's", allocated(ours) / (2 * reynolds.nbytes), at_most=2)
