"""What gearfea computes itself to start faster, against the library that it does without."""

import numpy as np
from pytest import approx
from scipy.interpolate import BSpline
from scipy.special import ellipkm1, elliprd

from gearfea.contact.elliptic import carlson_rd, complete
from gearfea.contact.splines import SplinePatch, design_matrix


def test_elliptic_integrals():
    for ratio in (1.0, *10 ** np.random.default_rng(0).uniform(-17, 0, 50)):
        first, share = complete(ratio)
        assert (first, 3 * first * share) == approx((ellipkm1(ratio**2), elliprd(0, ratio**2, 1)), rel=1e-13)
    x, y, z = 10 ** np.random.default_rng(1).uniform(-20, 1, (3, 200))
    assert carlson_rd(x, y, z) == approx(elliprd(x, y, z), rel=1e-12)


def test_splines():
    random = np.random.default_rng(2)
    for spans in 1, 2, 9:
        breaks = np.cumsum(random.uniform(0.05, 2, spans + 1)) - 3
        places = np.concatenate([breaks, random.uniform(breaks[0], breaks[-1], 40)])
        expected = BSpline.design_matrix(places, np.pad(breaks, 3, "edge"), 3).toarray()
        assert design_matrix(breaks, places) == approx(expected, abs=1e-12)
        splines, chart = SplinePatch(breaks, breaks), np.column_stack([places, places[::-1]])[-3:]
        products = np.einsum("ni,nj->nij", expected[-3:], expected[::-1][-3:]).reshape(3, -1)
        functions, values = splines.near(chart)
        assert values == approx(products[:, functions], abs=1e-12) and values.sum(axis=1) == approx(1)
