"""What the operator calls a line or a value, which tells what it is meant to be."""

import re

from tariffs.literals import composed
from tariffs.magnitudes import HEAT, label_in_all_languages
from tariffs.misreadings import REBATE
from tariffs.tariff import Tariff

_SURCHARGE = re.compile(
    r"zuschlag|aufschlag|aufpreis|mehrpreis|surcharge|suppl[eé]ment|majoration|maggiorazione"
    r"|sovrapprezzo"
)
_DEDUCTION = re.compile(r"rabatt|abschl|abzug|redu[kcz]|réduc|gutschrift|bonus|rabais|sconto")
_LEVY = re.compile(r"abgabe|co2|taxe|tassa|levy")
_TEMPORARY = re.compile(r"befristet|tempor|vorübergehend|übergangs|sonder|transitoi?r")
_TWO_WAY = re.compile(
    r"malus|korrektur|ausgleich|anpassung|differenz|rundung|minder|rücklauf|zu-|ab-/|mehr-"
    r"|correction|correzione|ajustement|adjustment|conguaglio|moins-value|±|\+/-"
)
_CONNECTION_FEE = re.compile(
    r"anschluss(gebühr|beitrag|kosten|pauschale|abgabe|preis|\b)|raccordement|allacciamento"
    r"|connection.fee"
)
_STANDING_CHARGE = re.compile(
    r"grund(preis|gebühr|kosten|tarif)|leistungs(preis|gebühr|kosten)|zähler|leitung|mehrlänge"
    r"|base.(cost|fee|price)|d[ei] base|compteur|contatore|conduite|condotta"
)


class Called:
    """The words of a figure's label, in all its languages, and of its name."""

    def __init__(self, tariff: Tariff, name: str) -> None:
        self._label = composed(label_in_all_languages(tariff, name)).lower()
        self._words = f"{self._label} · {name.lower()}"

    @property
    def rebate(self) -> bool:
        """Only the label counts here, since a name such as fee_after_rebate would mislead."""
        return bool(REBATE.search(self._label)) and not self.two_way

    @property
    def two_way(self) -> bool:
        """Whether it says that it is added for some and deducted for others."""
        names_both = self.surcharge and _DEDUCTION.search(self._label)
        return bool(names_both or _TWO_WAY.search(self._words))

    @property
    def surcharge(self) -> bool:
        return bool(_SURCHARGE.search(self._words))

    @property
    def on_top(self) -> bool:
        """Whether it comes on top of a price, as a surcharge or a levy does."""
        return self.surcharge or bool(_LEVY.search(self._words))

    @property
    def temporary(self) -> bool:
        return self.surcharge or bool(_TEMPORARY.search(self._words))

    @property
    def heat(self) -> bool:
        return bool(HEAT.search(self._words)) and not self.on_top

    @property
    def connection_fee(self) -> bool:
        return bool(_CONNECTION_FEE.search(self._words))

    @property
    def standing_charge(self) -> bool:
        """Whether it is one of the things that a network charges for as long as it runs."""
        return self.connection_fee or self.heat or bool(_STANDING_CHARGE.search(self._words))
