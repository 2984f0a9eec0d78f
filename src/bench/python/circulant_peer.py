"""Matern fields on the unit grid by circulant embedding, in NumPy and SciPy.

    circulant_peer.py DIM CELLS NU RANGE SAMPLES SEED

One complex transform gives two fields, and each axis is cut down to the grid before the next is transformed.
It tallies the nodal mean and variance, and prints JSON. Its imports are not timed.
"""
import json
import sys
from time import perf_counter
from typing import Any

import numpy as np
from scipy import fft, special

TOLERANCE = 1e-6


def roots(dim: int, cells: int, nu: float, kappa: float) -> Any:
    """The scale of each frequency's noise, on the first period whose negative eigenvalues are negligible."""
    half = cells
    while True:
        squares = (np.arange(half + 1) * kappa / cells) ** 2
        r = np.sqrt(sum(np.ix_(*[squares] * dim)))
        with np.errstate(invalid="ignore"):
            covariance = np.where(r > 0, 2 * (r / 2) ** nu * special.kv(nu, r) / special.gamma(nu), 1)
        shares = np.pad(fft.dctn(covariance, type=1), (0, half - 1), mode="reflect") / (2 * half) ** dim
        if -np.minimum(shares, 0).sum() < TOLERANCE:
            return np.sqrt(shares.clip(min=0))
        half = fft.next_fast_len(half * 9 // 8 + 1, real=True)


def main() -> None:
    dim, cells, samples, seed = (int(sys.argv[k]) for k in (1, 2, 5, 6))
    nu, reach = float(sys.argv[3]), float(sys.argv[4])
    start = perf_counter()
    scales = roots(dim, cells, nu, np.sqrt(8 * nu) / reach)
    random = np.random.Generator(np.random.SFC64(seed))
    noise = np.empty(scales.shape, np.complex128)
    sums, squares = np.zeros((2, *[cells + 1] * dim))
    for _ in range(samples // 2):
        random.standard_normal(out=noise.view(np.float64))
        fields = np.multiply(noise, scales, out=noise)
        for axis in range(dim - 1, -1, -1):
            fields = fft.fft(fields, axis=axis, overwrite_x=True).swapaxes(0, axis)[: cells + 1].swapaxes(0, axis)
        for field in (fields.real, fields.imag):
            sums += field
            squares += field * field
    variance = (squares - sums * sums / samples).mean() / (samples - 1)
    print(json.dumps({"total": perf_counter() - start, "period": len(scales), "variance": variance}))


if __name__ == "__main__":
    main()
