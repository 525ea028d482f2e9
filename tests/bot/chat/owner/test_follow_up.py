from bot.inquiries.filing import INQUIRIES_PER_DAY


async def test_status_shows_only_ones_own_inquiries(bot, owner):
    other = bot.owner()
    await other.inquire(address="Fremdweg 9")
    assert "keine Anfrage" in (await owner.say("/status")).text
    for command in "status", "pdf", "rechenweg", "rueckzug", "antworten", "folgen":
        guessed = (await owner.say(f"/{command} END-2026-0001")).text
        assert guessed == (await owner.say(f"/{command} END-2026-0099")).text
    await other.say("/status")
    await owner.press(*other.button("PDF"))
    assert not any(shown.file or "Fremdweg" in shown.text for shown in owner.seen)


async def test_withdrawing_is_confirmed_and_reaches_the_card(bot, owner):
    clerk = await bot.staff()
    await owner.inquire()
    await owner.say("/status")
    await owner.tap("Zurückziehen")
    assert bot.sql("SELECT status FROM inquiries") == [("new",)]
    await owner.tap("Ja, zurückziehen")
    card = clerk.find("📋")
    assert "Status: zurückgezogen" in card.text
    assert card.buttons.keys() == {"Korrigieren", "🗑 Daten löschen"}
    assert clerk.last.under == card.id


async def test_the_inquiry_past_the_daily_limit_is_kept_for_tomorrow(bot, owner, monkeypatch):
    assert INQUIRIES_PER_DAY >= 20
    monkeypatch.setattr("bot.inquiries.filing.INQUIRIES_PER_DAY", 1)
    await owner.inquire()
    assert "morgen" in (await owner.inquire()).text
    bot.wait(hours=25)
    assert "END-2026-0002" in (await owner.tap("Absenden")).text


async def test_subscriptions_need_no_name_and_can_be_listed_and_ended(bot, owner):
    await owner.estimate()
    await owner.tap("Preisänderungen abonnieren", "Preisänderungen abonnieren")
    await owner.estimate("rafz", kw="20")
    await owner.tap("Preisänderungen abonnieren")
    await owner.say("/abos staffelbach", "/abos")
    assert owner.last.text.splitlines()[1:] == [
        "1. Endingen: Einfamilienhaus, 12 kW",
        "2. Rafz: Einfamilienhaus, 20 kW",
        "3. Staffelbach",
    ]
    await bot.owner().press(*owner.button("Nr. 1"))
    await owner.tap("Nr. 2")
    assert bot.sql("SELECT network FROM subscriptions ORDER BY id") == [
        ("endingen",),
        ("staffelbach",),
    ]
