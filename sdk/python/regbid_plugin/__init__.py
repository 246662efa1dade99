"""Write a regbid plugin as one class and one call of serve().

Power is in kW, prices and values in $/MWh, and results in $ for an hour. A
signal value y lies in [-1, 1] and asks the building to draw A + R*y.
"""

from .appliance import Appliance, Flows, Plan, Steady
from .component import Config, Curve, Segment, Setting, SettingError
from .dispatched import (Dispatched, Equipment, Origin, Outlook, Plant,
                         Reading, Totals, Wait)
from .distribution import Distribution
from .draw import binomial, poisson
from .server import serve
from .signals import Chain, SignalModel
from .solver import Problem, Solution, Solver

__all__ = [
    "Appliance", "Chain", "Config", "Curve", "Dispatched", "Distribution",
    "Equipment", "Flows", "Origin", "Outlook", "Plan", "Plant", "Problem",
    "Reading", "Segment", "Setting", "SettingError", "SignalModel", "Solution",
    "Solver", "Steady", "Totals", "Wait", "binomial", "poisson", "serve",
]
