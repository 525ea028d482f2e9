"""The words that people type around a number, in all four languages at once."""

from decimal import Decimal

from locales.folding import folded


def _words(text: str) -> frozenset[str]:
    return frozenset(folded(text).split())


_UNITS = {
    ("kW", "1"): "kw kws kilowatt kilowatts chilowatt",
    ("kW", "0.001"): "w watt watts",
    ("kW", "1000"): "mw megawatt megawatts",
    ("kWh", "1"): "kwh kilowattstunde kilowattstunden kilowattheure kilowattheures chilowattora",
    ("kWh", "1000"): "mwh megawattstunde megawattstunden",
    ("m", "1"): "m meter metern meters metre metres metri metro lfm laufmeter",
    ("m", "0.01"): "cm zentimeter",
    ("m", "1000"): "km kilometer",
    ("m²", "1"): "qm quadratmeter mq sqm",
    ("m³", "1"): "cbm kubik kubikmeter mc",
    ("l", "1"): "l lt ltr liter litern liters litre litres litri litro",
    ("l", "100"): "hl hektoliter",
    ("kg", "1"): "kg kilo kilos kilogramm chili",
    ("kg", "1000"): "t tonne tonnen tonnes ton tons tonnellata tonnellate",
    ("Ster", "1"): "ster stere steres steri stero",
    ("CHF", "1"): "chf fr sfr franken francs franc franchi stutz",
    ("EUR", "1"): "eur euro euros",
    ("%", "1"): "prozent percent",
    ("ft", "1"): "ft feet foot fuss",
    ("PS", "1"): "ps hp",
}
# word: (unit, how many of that unit one of the word is)
UNITS = {
    word: (unit, Decimal(factor))
    for (unit, factor), words in _UNITS.items()
    for word in _words(words)
}

# Words that leave a number's meaning as it is.
FILLERS = _words(
    """ca circa zirka cirka etwa etwas ungefähr ungef rund gegen knapp gut so um öppe öpe wohl
    vielleicht geschätzt genau total insgesamt ich wir mein meine unser unsere es das die der
    den sind ist sein hat habe haben brauche brauchen braucht glaube denke schätze laut gemäss
    nach berechnung leistung heizleistung leitung länge lang haus im pro jahr jährlich a bitte
    danke heizöl öl gas pellets holz strom fläche wohnfläche beheizt verbrauch verbrauchen
    zahlen zahle heizlast heizung anschlussleistung wärme bedarf beträgt liegt bei dürften
    sollten werden wird wären sagt meint meinte dem einem planer heizungsplaner installateur
    architekt offerte geak rechnung von vom bis zur zum strasse gebäude keller weit entfernt
    wahrscheinlich eigentlich ziemlich vermutlich durchschnittlich schnitt schon noch nur grüezi
    hallo also ja selon jusqu rue secondo fino strada according to street environ env à peu près
    vers je j nous on il c est sont ai faut pense crois de d la le l les par an année puissance
    longueur mazout merci all incirca sono è penso credo di il anno potenza lunghezza gasolio
    grazie about approx approximately around roughly maybe i we it s its is are think need guess
    the per year load length long oil thanks"""
)

# Words that change it: negations, comparisons, multiples and other periods.
QUALIFIERS = _words(
    """nicht kein keine nein mehr weniger über unter plus mal x komma jede jeder jedes doppelt
    halb halbe einhalb hälfte hundert tausend tsd k mio million millionen monat monatlich woche
    tag quartal wohnung wohnungen jahre jahren zwei drei vier fünf beide virgule virgola point
    pas non moins fois demi cent mille mois semaine jour appartement ans deux trois chaque più
    meno volte mezzo mila mese settimana giorno appartamento anni due tre ogni not no more less
    over under times twice half hundred thousand month monthly week day flat apartment years two
    three each"""
)

PER = _words("pro per je par")
