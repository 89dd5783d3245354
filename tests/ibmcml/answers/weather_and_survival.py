import math

from scipy import optimize, stats

from tests.ibmcml.lessons import lesson


def onset(survival):
    """The b and the density at which the slope of the steady state is −1."""
    x = optimize.brentq(lambda x: survival + (1 - survival) * (1 - x) + 1, 1, 5)
    return (1 - survival) * math.exp(x), x


def numbers():
    rough = lesson("weather_and_survival")
    calm = lesson("weather_and_survival", weather=0, survival=0)
    lasting = lesson("weather_and_survival", weather=0.4, survival=0.2)
    assert abs(calm.correlation) < 0.2 and rough.correlation > 0.8
    assert rough.risks["cml"].lost == 0
    _, least_alive, _ = calm.risks["ibm"].alive(100)
    assert round(100 * (1 - least_alive)) == 9
    lost = rough.risks["ibm"].lost
    geometric_mean = math.exp(stats.lognorm(0.4, scale=math.exp(-(0.4**2) / 2)).expect(math.log))
    fatal = math.sqrt(2 * math.log(1.3))
    return (
        [calm.risks["ibm"].lost, rough.RUNS, lost, rough.weather.value],
        [fatal, stats.lognorm(fatal, scale=1.3 * math.exp(-(fatal**2) / 2)).expect(math.log)],
        [*onset(0.2), 1 - 0.2, *onset(0)],
        [lasting.risks["ibm"].lost, lost],
        [geometric_mean, 100 * (1 - geometric_mean)],
    )
