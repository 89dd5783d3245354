from scipy import stats

from ibmcml import World, mean_map, noise_variance
from tests.ibmcml.lessons import lesson


def percent_below_zero(n):
    world = World(n=n, s=1, b=10)
    return 100 * stats.norm.cdf(0, mean_map(world, 5), noise_variance(world, 5) ** 0.5 / n)


def numbers():
    world, tiny = World(b=10), lesson("normal_noise", n=3, x=5)
    alone = mean_map(world, 2) / world.b
    slope = (mean_map(world, 2.00001) - mean_map(world, 1.99999)) / 2e-5
    sizes = [3, 4, 5, 7, 10, 15, 20, 30]
    enough = next(n for n in sizes if percent_below_zero(n) < 1)
    too_few = sizes[sizes.index(enough) - 1]
    return (
        [tiny.mean, (tiny.simulated == 0).mean(), percent_below_zero(3)],
        [noise_variance(world, 2), alone, noise_variance(world, 2) + 2 * slope**2, slope, 2 * slope**2],
        [enough, too_few, percent_below_zero(enough), percent_below_zero(too_few)],
        [noise_variance(world, 3), stats.poisson(3).expect(lambda k: (world.young(k) - mean_map(world, 3)) ** 2)],
    )
