"""What each rule of a tariff depends on, directly or through other rules."""

from collections.abc import Collection, Mapping

from tariffs.formula import Condition
from tariffs.problems import Problem, require_known
from tariffs.rules import BETWEEN, Rule

MAX_CHAIN = 20


class Dependencies:
    """Refuses unknown names, cycles, and chains of rules that are too long to calculate.

    `conditions` say when a line appears. `figures` are the names that a formula may use, and
    `flags` the further ones that a condition may.
    """

    def __init__(
        self,
        rules: Mapping[str, Rule],
        conditions: Mapping[str, Condition],
        figures: Collection[str],
        flags: Collection[str],
    ) -> None:
        self._rules = rules
        self._conditions = conditions
        self._figures = figures
        self._figures_and_flags = {*figures, *flags}
        self._chain_lengths: dict[str, int] = {}
        self.needs: dict[str, frozenset[str]] = {}
        for name in rules:
            self._resolve(name, path=())

    def _resolve(self, name: str, path: tuple[str, ...]) -> None:
        """Record what the rule needs. `path` holds the rules that are waiting for it."""
        if name in self.needs or name not in self._rules:
            return
        key = self._rules[name].key
        if name in path:
            circle = " → ".join((*path[path.index(name) :], name))
            raise Problem("These depend on each other: {circle}", circle=circle).at(key)
        direct = self._direct_needs(name)
        if len(path) <= MAX_CHAIN:
            for other in direct:
                self._resolve(other, (*path, name))
        longest_below = max((self._chain_lengths.get(other, 0) for other in direct), default=0)
        self._chain_lengths[name] = longest_below + 1
        if max(len(path), self._chain_lengths[name]) > MAX_CHAIN:
            raise Problem("More than {limit} rules build on each other.", limit=MAX_CHAIN).at(key)
        indirect = [self.needs[other] for other in direct if other in self.needs]
        self.needs[name] = frozenset(direct).union(*indirect)

    def _direct_needs(self, name: str) -> list[str]:
        rule = self._rules[name]
        names = set(rule.names)
        if name in self._conditions:
            names.update(self._conditions[name].names)
        direct = sorted(names)
        between = rule.spec.between
        if between and between.isidentifier():
            require_known(f"{rule.key}.between", [between], [*self._figures, *BETWEEN])
        require_known(rule.key, direct, self._figures_and_flags)
        require_known(f"{rule.key}.by", [rule.by], self._figures)
        return direct
