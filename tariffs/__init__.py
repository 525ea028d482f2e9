"""District-heating tariffs as data, and estimates from them. It needs no other part of the bot.

The names below are the public interface; the modules behind them are not.
"""

from tariffs.building import Building
from tariffs.catalogue import load_tariffs
from tariffs.problems import Problem
from tariffs.result import Estimate

__all__ = ["Building", "Estimate", "Problem", "load_tariffs"]
