import math
import statistics
import unittest
from datetime import datetime, timedelta, timezone
from random import Random

import regbid_plugin as regbid


class ChainTest(unittest.TestCase):
    def test_the_stationary_distribution_balances(self):
        rng = Random(1)
        for size in range(2, 30):
            # State 0 is transient, and a ring joins the others.
            moves = []
            for state in range(size):
                targets = {state % (size - 1) + 1, rng.randrange(1, size)}
                weights = {to: rng.random() for to in targets}
                total = sum(weights.values())
                moves.append({to: w / total for to, w in weights.items()})
            stationary = regbid.Chain([0] * size, moves).stationary
            self.assertAlmostEqual(sum(stationary), 1)
            for state, probability in enumerate(stationary):
                inflow = sum(p * row.get(state, 0)
                             for p, row in zip(stationary, moves))
                self.assertAlmostEqual(probability, inflow, places=12)

    def test_a_full_matrix_will_do(self):
        chain = regbid.Chain([-1, 1], [[0, 1], [0.25, 0.75]])
        self.assertEqual(chain.rows, [{1: 1}, {0: 0.25, 1: 0.75}])
        self.assertAlmostEqual(chain.stationary[0], 0.2)

    def test_two_recurrent_classes_are_refused(self):
        with self.assertRaisesRegex(ValueError, "one recurrent class"):
            regbid.Chain([0, 1], [{0: 1}, {1: 1}]).stationary


class CurveTest(unittest.TestCase):
    def test_a_uniform_curve_has_its_closed_form(self):
        curve = regbid.Curve(100, [1, 0.5, 0], [50, 37.5, 0])
        for price in (0, 13, 50, 77.7, 100):
            share, value = curve.at(price)
            self.assertAlmostEqual(share, 1 - price / 100)
            self.assertAlmostEqual(value, (100 ** 2 - price ** 2) / 200)
            self.assertAlmostEqual(curve.price_usd_per_mwh(share), price)


class DrawTest(unittest.TestCase):
    def check(self, draw, mean, variance):
        rng, size = Random(1), 2000
        counts = [draw(rng) for _ in range(size)]
        self.assertAlmostEqual(statistics.fmean(counts), mean,
                               delta=4 * math.sqrt(variance / size) + 1e-12)
        self.assertAlmostEqual(statistics.variance(counts), variance,
                               delta=0.2 * variance + 1e-12)

    def test_poisson_moments(self):
        for mean in (0, 0.5, 30, 900):
            self.check(lambda rng: regbid.poisson(rng, mean), mean, mean)

    def test_binomial_moments(self):
        for n, p in ((0, 0.5), (9, 0), (9, 1), (40, 0.9), (2001, 0.5)):
            self.check(lambda rng: regbid.binomial(rng, n, p),
                       n * p, n * p * (1 - p))


class PlantTest(unittest.TestCase):
    class Idle(regbid.Plant):
        reading = step = outlook = save = None

    def draws(self, seed, time):
        plant = self.Idle(regbid.Origin(seed, time))
        return plant.rng.random(), plant.rng.random()

    def test_random_numbers_depend_on_the_seed_and_the_instant(self):
        noon = datetime(1969, 7, 20, 12, tzinfo=timezone.utc)
        elsewhere = noon.astimezone(timezone(timedelta(hours=-4)))
        self.assertEqual(self.draws(1, noon), self.draws(1, elsewhere))
        numbers = {x for seed in (0, 1, 2**64 - 1) for hours in range(50)
                   for x in self.draws(seed, noon + timedelta(hours=hours))}
        self.assertEqual(len(numbers), 3 * 50 * 2)

    def test_each_plant_has_its_own_totals(self):
        self.Idle(regbid.Origin()).totals.used_kwh += 1
        self.assertEqual(self.Idle(regbid.Origin()).totals, regbid.Totals())
