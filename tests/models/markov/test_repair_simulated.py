"""Repairable systems against a simulation that follows each unit's wear and each repair's work."""

import math
import random

import numpy as np
import pytest

from burrx_sym import Exponential, KOutOfN, Network, Parallel, Repairable, Series, Standby

A, B, C = (Exponential(rate=x) for x in (1, 2, 0.5))
RUNS, HORIZON = 4000, 1.5


class Plant:
    """`line` lists units that run one at a time, and wear at the rate `dormant` while they wait."""

    def __init__(self, rates, repairs, works, line=(), dormant=0, switch=1):
        self.rates, self.repairs, self.works = rates, repairs, works
        self.line, self.dormant, self.switch = line, dormant, switch

    def history(self, draw, crews, fails_while_down):
        """The time of the first failure, and whether the plant works at the horizon."""
        units = range(len(self.rates))
        up, left = [True for _ in units], [draw.expovariate(1) for _ in units]
        now, stuck, first, later = 0, False, None, None
        while first is None or later is None:
            active = None if stuck else next((i for i in self.line if up[i]), None)
            working = self.works(up, active is not None)
            if not working and first is None:
                first = now
            share = min(1, (crews or math.inf) / max(1, up.count(False)))
            wear = [
                self.dormant if i in self.line and i != active else self.rates[i] for i in units
            ]
            speeds = [
                wear[i] * (working or fails_while_down) if up[i] else share * self.repairs[i]
                for i in units
            ]
            wait, unit = min((left[i] / speeds[i], i) for i in units if speeds[i])
            if now <= HORIZON < now + wait:
                later = working
            now, left = now + wait, [x - wait * v for x, v in zip(left, speeds, strict=True)]
            up[unit], left[unit] = not up[unit], draw.expovariate(1)
            if unit == active:
                stuck = draw.random() > self.switch
            elif unit in self.line and up[unit]:
                stuck = False
        return first, later


CASES = {
    "like branches": (
        Parallel(Series(A, B), copies=2),
        [3, 6],
        Plant([1, 2, 1, 2], [3, 6, 3, 6], lambda x, _: (x[0] and x[1]) or (x[2] and x[3])),
    ),
    "two out of four": (
        KOutOfN(2, A, B, A, A),
        [1, 5, 4, 1],
        Plant([1, 2, 1, 1], [1, 5, 4, 1], lambda x, _: sum(x) >= 2),
    ),
    "cold spares behind a switch": (
        Series(Standby(B, A, A, switch=0.7), C),
        [2, 1, 1, 4],
        Plant([2, 1, 1, 0.5], [2, 1, 1, 4], lambda x, line: line and x[3], range(3), 0, 0.7),
    ),
    "warm spares": (
        Standby(B, B, B, switch=0.8, dormant=A),
        2,
        Plant([2, 2, 2], [2, 2, 2], lambda _, line: line, range(3), 1, 0.8),
    ),
    "shared unit": (
        Network({"a": A, "b": B, "c": C, "d": B}, paths=[["a", "c"], ["b", "d"], ["a", "d"]]),
        {"d": 1, "a": 2, "b": 3, "c": 4},
        Plant(
            [1, 2, 0.5, 2], [2, 3, 4, 1], lambda x, _: (x[0] and (x[2] or x[3])) or (x[1] and x[3])
        ),
    ),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("crews", "fails_while_down"), [(None, True), (1, False), (2, True)])
def test_agreement_with_simulation(name, crews, fails_while_down):
    system, repair, plant = CASES[name]
    model = Repairable(system, repair, crews=crews, fails_while_down=fails_while_down)
    draw = random.Random(7)
    lives, works = np.transpose([plant.history(draw, crews, fails_while_down) for _ in range(RUNS)])
    for sample, expected in [
        (lives, model.mttf()),
        (lives > 0.6, model.sf(0.6)),
        (works, model.availability(HORIZON)),
    ]:
        assert abs(sample.mean() - expected) < 3.5 * sample.std() / math.sqrt(RUNS)
