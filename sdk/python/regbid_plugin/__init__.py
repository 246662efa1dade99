"""Write a regbid plugin as one class and one call of serve().

Power is in kW, prices and values in $/MWh, and results in $ for an hour. A
signal value y lies in [-1, 1] and asks the building to draw A + R*y.
"""

from .appliance import Appliance, Flows, Plan, Steady
from .component import Config, Curve, Segment, Setting, SettingError
from .distribution import Distribution
from .draw import binomial, poisson
from .server import serve
from .signals import Chain, SignalModel
from .solver import Problem, Solution, Solver

__all__ = [
    "Appliance", "Chain", "Config", "Curve", "Distribution", "Flows", "Plan",
    "Problem", "Segment", "Setting", "SettingError", "SignalModel",
    "Solution", "Solver", "Steady", "binomial", "poisson", "serve",
]
