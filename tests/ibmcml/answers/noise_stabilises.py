from tests.ibmcml.lessons import lesson


def numbers():
    short, longer = lesson("noise_stabilises"), lesson("noise_stabilises", s=4, sigma=10)
    variances = {3: short.series["ibm"].var(), 4: longer.series["ibm"].var()}
    first = min(s for s, variance in variances.items() if variance > 0.5)
    assert round(short.onset, 2) == 3.12
    return (
        [variances[3], short.series["cml-deterministic"].var()],
        [longer.onset, longer.onset / short.onset],
        [first, *variances.values()],
        [120**2 / 60**2],
    )
