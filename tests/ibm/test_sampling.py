import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numba import njit
from scipy import stats

from ibm.jit.intrinsics import split_bits
from ibm.sampling import normal
from ibm.sampling.alias import ALIAS_BITS, ALIAS_MASK, alias_tables, tabled
from ibm.sampling.binomial import binomials, draw_binomials
from ibm.sampling.bits import LANES, bit_buffer, draw_bits, fill_bits, new_stream
from ibm.sampling.laws import binomial_law, poisson_law
from tests.laws import LEVEL, assert_law


@njit
def sample_tabled(stream, tables, count):
    return np.array([tabled(draw_bits(stream), tables, 0) for _ in range(count)])


def test_each_lane_is_numpys_sfc64():
    stream, words = new_stream(3, "test"), bit_buffer(20 * LANES)
    starts = stream[: 4 * LANES].reshape(4, LANES).T.copy()
    fill_bits(stream, words, 20 * LANES)
    singles = [draw_bits(stream) for _ in range(LANES)][::-1]
    for lane, start in enumerate(starts):
        reference = np.random.SFC64()
        reference.state = reference.state | {"state": {"state": start}}
        assert [*words[lane : 20 * LANES : LANES], singles[lane]] == list(reference.random_raw(21))


def test_split_bits_is_a_full_multiplication():
    split = njit(lambda bits, choices: split_bits(bits, choices))
    for bits in (0, 1, 2**63 + 12345, 2**64 - 1):
        assert split(np.uint64(bits), np.uint64(121)) == divmod(bits * 121, 2**64)


def test_ziggurat_layers_have_equal_areas_up_to_the_top():
    areas = normal.EDGES[1:-1] * np.diff(normal.HEIGHTS[1:])
    assert areas == pytest.approx(normal.EDGES[0] * normal.HEIGHTS[1], rel=1e-8)


def test_normals_match_scipy_in_the_body_and_both_tails():
    buffer = bit_buffer(20_000_000)
    normal.fill_normals(new_stream(1, "test"), buffer, 20_000_000)
    values = buffer.view(float)[:20_000_000]
    edges = np.arange(-5, 5.001, 0.05)
    bins = np.clip(np.floor((values + 5) / 0.05) + 1, 0, len(edges)).astype(int)
    assert_law(bins, np.diff(stats.norm.cdf([-np.inf, *edges, np.inf])))
    tail = stats.truncnorm(normal.TAIL_START, np.inf)
    for side in (values, -values):
        beyond = side[side > normal.TAIL_START]
        assert stats.binomtest(len(beyond), len(values), stats.norm.sf(normal.TAIL_START)).pvalue > LEVEL
        assert stats.kstest(beyond, tail.cdf).pvalue > LEVEL


def encoded_probabilities(tables, size):
    """The law that a table holds, read back exactly, however rare an outcome is."""
    _, width, lowest = map(int, tables.rows[0])
    stay = (tables.entries >> np.uint64(ALIAS_BITS)) / 2.0 ** (64 - ALIAS_BITS)
    moved = np.bincount((tables.entries & ALIAS_MASK).astype(int), 1 - stay, width)
    return np.pad((stay + moved) / width, (lowest, size - lowest - width))


@pytest.mark.parametrize(
    ("law", "exact"),
    [(poisson_law(mean), stats.poisson(mean)) for mean in (0.01, 7.5, 3000)]
    + [(binomial_law(*pair), stats.binom(*pair)) for pair in [(1, 0.3), (57, 0.2), (4000, 0.999), (9, 1e-4)]],
)
def test_tabled_laws_match_scipy_tails_included(law, exact):
    tables, probabilities = alias_tables([law]), exact.pmf(np.arange(5000))
    assert encoded_probabilities(tables, 5000) == pytest.approx(probabilities, abs=1e-13, rel=1e-10)
    assert_law(sample_tabled(new_stream(1, "test"), tables, 300_000), probabilities)


@settings(derandomize=True, deadline=None, max_examples=50, database=None)
@given(st.lists(st.integers(0, 1000), min_size=1, max_size=30).filter(any))
def test_alias_tables_hold_any_weights(weights):
    probabilities = np.array(weights) / sum(weights)
    held = encoded_probabilities(alias_tables([(0, probabilities)]), len(weights))
    assert held == pytest.approx(probabilities, abs=1e-13)
    assert not held[probabilities == 0].any()


@pytest.mark.parametrize("trials", [0, 5, 63, 64, 200, 511, 5000])
def test_binomials_match_scipy_below_across_and_beyond_their_tables(trials):
    laws, count = binomials([0.5, 0.15], dense=64, usual_most=256), 200_000
    drawn = bit_buffer(count)
    draw_binomials(new_stream(1, "test"), drawn, laws, 1, np.full(count, trials))
    assert_law(drawn[:count].astype(int), stats.binom.pmf(np.arange(trials + 1), trials, 0.15))
