"""Every command. Routing, aliases, menus and help follow from this table, in its order.

What stands for a command without its slash is in the vocabulary, under [command].
"""

from functools import partial

from bot.chat.owner import answering, follow_up, following, held, personal_data, router, writing
from bot.chat.staff import (
    approving,
    building_lists,
    export_request,
    finding,
    forms,
    joining,
    replies,
    statistics,
)
from bot.dialogue import actions, beginnings, information
from bot.messaging.command_spec import CommandSpec as Spec
from locales.folding import folded
from locales.translator import translatable

TABLE = (
    Spec(
        "owner",
        "start",
        beginnings.start,
        translatable("Estimate the costs of a connection"),
        "neu new nouveau nuovo",
    ),
    Spec("owner", "status", follow_up.status, translatable("My inquiries"), "statut stato"),
    Spec(
        "owner",
        "tarif",
        information.prices,
        translatable("Current prices"),
        "tarife tariff tariffa preise",
    ),
    Spec("owner", "info", information.info, translatable("Common questions")),
    Spec(
        "owner",
        "frage",
        held.ask_the_team,
        translatable("Question for the team"),
        "question domanda",
    ),
    Spec(
        "owner",
        "kunde",
        information.customer,
        translatable("For customers: change of load, termination"),
        "customer client cliente",
    ),
    Spec(
        "owner",
        "abos",
        following.overview,
        translatable("Notices of price changes"),
        "abo abonnieren subscriptions",
    ),
    Spec(
        "owner", "sprache", information.language, translatable("Language"), "language langue lingua"
    ),
    Spec(
        "owner",
        "privacy",
        information.privacy_notice,
        translatable("Privacy, my data"),
        "datenschutz confidentialite",
    ),
    Spec(
        "owner",
        "abbrechen",
        beginnings.cancel,
        translatable("Cancel the form"),
        "cancel stop annuler annulla",
    ),
    Spec("owner", "hilfe", information.help_, translatable("Help"), "help aide aiuto"),
    Spec("owner", "weiter", beginnings.resume, aliases="continue continuer continua"),
    Spec("owner", "zurueck", actions.go_back, aliases="back retour indietro"),
    Spec("owner", "letzte", beginnings.last_estimate),
    Spec("owner", "leistung", partial(beginnings.begin_side, "capacity")),
    Spec("owner", "kuendigung", partial(beginnings.begin_side, "termination")),
    Spec("owner", "antrag", beginnings.begin_request),
    Spec("owner", "offerte", answering.show),
    Spec("owner", "annehmen", partial(answering.answer, "accepted")),
    Spec("owner", "absagen", partial(answering.answer, "declined")),
    Spec("owner", "gesendet", follow_up.already_sent),
    Spec("owner", "pdf", follow_up.pdf),
    Spec("owner", "rechenweg", follow_up.working),
    Spec("owner", "rueckzug", follow_up.withdraw),
    Spec("owner", "antworten", writing.begin),
    Spec("owner", "senden", writing.send_held),
    Spec("owner", "formular", router.use_held_for_form),
    Spec("owner", "folgen", following.follow_named),
    Spec("owner", "abbestellen", following.unfollow),
    Spec("owner", "meinedaten", personal_data.download, aliases="mydata"),
    Spec("owner", "loeschen", personal_data.delete, aliases="delete supprimer cancella"),
    Spec(
        "staff",
        "offen",
        finding.open_inquiries,
        translatable("Open inquiries, oldest first"),
        "open",
    ),
    Spec(
        "staff",
        "suche",
        finding.search,
        translatable("Search by reference, name, address or contact"),
        "search",
    ),
    Spec(
        "staff",
        "erfassen",
        partial(forms.begin, "enter"),
        translatable("Enter an inquiry that came by phone or letter"),
        "enter",
    ),
    Spec("staff", "export", export_request.export, translatable("All inquiries as an Excel file")),
    Spec(
        "staff", "liste", building_lists.explain, translatable("Price a list of buildings"), "list"
    ),
    Spec("staff", "zahlen", statistics.figures, translatable("Figures"), "statistik stats"),
    Spec(
        "staff", "notiz", replies.note, translatable("Internal note, as a reply to a card"), "note"
    ),
    Spec(
        "staff",
        "mitteilung",
        approving.draft_announcement,
        translatable("Announcement to subscribers"),
        "announce",
    ),
    Spec(
        "staff",
        "neuerpreis",
        partial(forms.begin, "prices"),
        translatable("Change or confirm prices"),
        "newprice",
    ),
    Spec("group", "tarif", finding.prices, translatable("Current prices")),
    Spec("staff", "hilfe", joining.help_, translatable("Help")),
    Spec("group", "start", joining.help_),
    Spec("anyone", "team", joining.join),
)

OWNERS = [command for command in TABLE if command.audience == "owner"]
IN_GROUPS = [command for command in TABLE if command.audience != "owner"]
CLERKS = [command for command in IN_GROUPS if command.audience != "group"]
NAMES = {alias: c.name for c in TABLE for alias in folded(f"{c.name} {c.aliases}").split()}
