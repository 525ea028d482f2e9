"""Which total to plan with. Headline, comparison and chart all take it from here.

It differs from the exact total in two ways. While an index is unset, it is the total at a recent
value of that index. And it is rounded where it rests on such a value, or on a guessed load.
"""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from bot.documents import wording
from bot.records.profile import Profile
from locales.translator import Translator
from tariffs.money import rounded
from tariffs.result import Block, Estimate

ONE_TIME_STEP = Decimal(100)
YEARLY_STEP = Decimal(10)
# A total of fewer steps than this would be distorted, and is rounded ten times as finely.
_FEWEST_STEPS = 3


@dataclass(frozen=True)
class Planned:
    """A total to plan with."""

    block: Block
    step: Decimal | None = None
    """What the total is rounded to, unless it is exact."""
    printed: Block | None = None
    """The costs without inflation, if `block` has it."""
    is_of_today: bool = False
    """Whether today's prices have taken the place of a stored estimate's recent index."""

    def total(self, tr: Translator) -> str:
        return wording.total(tr, self.block, self.step)

    def with_printed(self, tr: Translator) -> str:
        """The total, followed by the one without inflation if that is another."""
        return wording.cited(self.total(tr), self.without_inflation(tr))

    def without_inflation(self, tr: Translator) -> str:
        if self.printed is None:
            return ""
        return tr("without inflation: {amount}", amount=wording.total(tr, self.printed))


def of_block(block: Block, step: Decimal, profile: Profile | None = None) -> Planned:
    """A recent index counts if it changes the total by about a step. It is only a guide."""
    recent = block.indexed
    if abs((recent or block).highest) < _FEWEST_STEPS * step:
        step /= 10
    if recent and wording.has_amounts(recent) and rounded(recent.highest - block.highest, step):
        return Planned(recent, step, printed=block)
    if profile and profile.load_is_estimated:
        return Planned(block, step)
    return Planned(block)


def of_estimate(
    estimate: Estimate, profile: Profile, today: date | None = None
) -> tuple[Planned, Planned]:
    """The one-time and the yearly total. Give `today` for the estimate of a filed inquiry."""
    change = next((change for change in estimate.later if change.day == today), None)
    return (
        _current(estimate.one_time, change.one_time if change else None, ONE_TIME_STEP, profile),
        _current(estimate.yearly, change.yearly if change else None, YEARLY_STEP, profile),
    )


def _current(stored: Block, of_today: Block | None, step: Decimal, profile: Profile) -> Planned:
    """A stored guess at the inflation gives way to today's prices, which may have the index."""
    if of_today is None or stored.indexed is None:
        return of_block(stored, step, profile)
    return replace(of_block(of_today, step, profile), printed=stored, is_of_today=True)


def is_all_of_today(estimate: Estimate, profile: Profile, today: date | None) -> bool:
    """Whether prices have changed by today, and the totals to plan with have all of that change."""
    one_time, yearly = of_estimate(estimate, profile, today)
    if not (one_time.is_of_today or yearly.is_of_today):
        return False
    change = estimate.later[0]
    return (one_time.is_of_today or not change.one_time) and (
        yearly.is_of_today or not change.yearly
    )
