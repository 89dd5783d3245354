from scipy import stats

from tests.ibmcml.lessons import lesson


def numbers():
    usual, crowded = lesson("judging").summary, lesson("judging", s=2, b=10, replicates=6).summary
    # Neither verdict that the page opens with is a close call.
    assert usual["p_value"]["cml"] < 0.001 and usual["p_value"]["refined"] > 0.5
    assert round(100 * usual["mean_diff"]["cml"] / usual["mean"]["ibm"]) == 1
    narrowing = 0.005 / 0.001
    refined, cml = crowded.loc["refined"], crowded.loc["cml"]
    distances = [refined.wasserstein, refined.wasserstein_floor, cml.wasserstein, cml.wasserstein / refined.wasserstein]
    false_alarms = stats.binom(100, 0.05)
    return (
        list(usual.loc["cml", ["mean_diff", "mean_diff_low", "mean_diff_high"]]),
        [6 * narrowing**2, narrowing, narrowing**2],
        [*distances, refined.p_value],
        [false_alarms.mean(), false_alarms.std()],
    )
