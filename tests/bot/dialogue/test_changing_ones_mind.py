async def test_back_leads_through_every_step_and_keeps_the_answers(owner):
    await owner.summary()
    for expected in (
        "Bisher: anna@example.ch",
        "Bisher: Musterweg 1",
        "Bisher: Anna Muster",
        "Ihre Schätzung",
        "Bisher: 18 m",
        "Bisher: 12 kW",
        "Bisher: Mit Warmwasser",
        "Bisher: Bestehendes Gebäude",
        "Bisher: Einfamilienhaus",
        "Bisher: Endingen",
    ):
        assert expected in (await owner.tap("Zurück", on=owner.last)).text
    assert "CHF 21'485.10" in (await owner.tap("Rafz")).text


async def test_changing_one_answer_prices_again(owner):
    await owner.estimate()
    await owner.tap("Angaben ändern", "Leistung")
    assert "CHF 3'365.15" in (await owner.say("15")).text


async def test_a_change_asks_only_what_has_become_necessary(owner):
    await owner.summary()
    assert "kWh" in (await owner.tap("Angaben ändern", "Gebäudeart", "Gewerbe")).text
    text = (await owner.say("20000")).text
    assert "Anna Muster" in text
    assert "CHF 2'391.49" in text  # (772.29 + 1'440) × 1.081


async def test_a_load_that_a_change_makes_implausible_is_asked_again(owner):
    await owner.say("/start rafz", "mfh", "alt", "ja", "120", "18")
    assert "SIA 384" in (await owner.tap("Angaben ändern", "Gebäudeart", "Einfamilienhaus")).text


async def test_the_credit_after_rebuilding_is_for_new_buildings_only(owner):
    await owner.estimate("rafz")
    assert "Früher bezahlte Gebühr" not in (await owner.tap("Sonderfälle")).buttons
    await owner.tap("Zurück", "Angaben ändern", "Neu oder bestehend", "Neubau", "Sonderfälle")
    await owner.tap("Früher bezahlte Gebühr")
    assert "CHF 16'080.10" in (await owner.say("5000")).text  # 12'100 × 1.081 + 3'000


async def test_an_estimated_load_is_offered_again_when_its_basis_changes(owner):
    await owner.say("/start rafz", "efh", "alt", "ja", "Weiss ich nicht", "Fläche", "180")
    await owner.say("Schlecht gedämmt", "ja", "18")
    assert "10.8 kW" in (await owner.tap("Angaben ändern", "Warmwasser", "Nur Heizung")).text


async def test_special_cases_are_priced_and_dropped_with_their_network(owner):
    await owner.estimate("rafz")
    assert "CHF 6'720.00" in (await owner.tap("Sonderfälle", "Reservation", "40 %")).text
    await owner.tap("Sonderfälle", "Reserve")
    assert "mindestens" in (await owner.say("10")).text
    assert "CHF 15'836.28" in (await owner.say("40")).text  # 40 % of 190 × 1'120 / 215 × 40
    shown = await owner.tap("Angaben ändern", "Wärmenetz", "Endingen")
    assert "CHF 10'239.23" in shown.text
    assert "Sonderfälle" not in shown.buttons


async def test_start_in_mid_form_offers_to_go_on(owner):
    await owner.say("/start endingen", "efh", "bestehend", "ja", "/start")
    assert "SIA 384" in (await owner.tap("Weitermachen")).text


async def test_start_in_mid_form_offers_to_begin_anew_in_the_links_network(owner):
    await owner.say("/start endingen", "mfh", "/start rafz")
    assert "Frage 1 von 5" in (await owner.tap("Neu beginnen")).text
    assert "für Rafz" in (await owner.say("efh", "alt", "ja", "12", "18")).text


async def test_the_offer_can_be_passed_over_by_answering(owner):
    await owner.say("/start endingen", "efh", "bestehend", "ja", "/start")
    assert "Frage 5 von 5" in (await owner.say("12")).text
    assert "Frage 1 von 5" in (await owner.say("/start", "Rafz")).text


async def test_start_after_an_estimate_keeps_it_at_hand(owner):
    await owner.estimate()
    await owner.say("/start rafz")
    assert "CHF 10'239.23" in (await owner.tap("letzten Schätzung")).text


async def test_cancelling_discards_the_answers(bot, owner):
    await owner.summary(name="Zita Zweifel")
    assert "Abgebrochen" in (await owner.say("/abbrechen")).text
    assert bot.sql("SELECT 1 FROM chats WHERE instr(state, 'Zweifel')") == []


async def test_a_form_left_for_weeks_is_priced_again_before_it_is_sent(bot, owner):
    await owner.summary()
    await bot.revise("endingen", "2027-01-01", energy_price=8.1)
    bot.wait(days=14)
    text = (await owner.tap("Absenden")).text
    assert "Noch nicht gesendet" in text
    assert "CHF 2'936.31" in text
    assert bot.sql("SELECT * FROM inquiries") == []
    assert "END-2027-0001" in (await owner.tap("Absenden")).text


async def test_a_second_building_is_a_second_inquiry(bot, owner):
    await owner.inquire()
    await owner.tap("Weiteres Gebäude", "Rafz")
    await owner.say("mfh", "alt", "ja", "40", "30", "Anfrage stellen")
    await owner.say("Anna Muster", "Beispielgasse 2", "anna@example.ch", "Absenden")
    assert bot.sql("SELECT network, kw FROM inquiries ORDER BY id") == [
        ("endingen", "12"),
        ("rafz", "40"),
    ]


async def test_a_customers_question_leaves_the_form_as_it_was(owner):
    await owner.say("/start endingen", "efh", "bestehend", "ja", "/kunde", "Leistung ändern")
    assert "CHF 830.21" in (await owner.say("12", "15")).text  # 3 × 256 × 1.081
    assert "SIA 384" in (await owner.tap("Weiter im Formular")).text


async def test_a_silent_regulation_is_said_to_be_silent(owner):
    assert "sagt nichts zur Kündigung" in (await owner.say("/kuendigung rafz")).text
    await owner.say("/info staffelbach")
    assert "sagt dazu nichts" in (await owner.tap("Zähler")).text


async def test_the_language_follows_the_profile_until_it_is_chosen(bot):
    for code, word in (
        ("fr-CH", "Question 1"),
        ("it", "Domanda 1"),
        ("pt", "Frage 1"),
        (None, "Frage"),
    ):
        assert word in (await bot.owner(language=code).say("/start rafz")).text
    owner = bot.owner(language="fr")
    await owner.say("/start rafz", "/language")
    assert "Question 1 of 5" in (await owner.tap("English")).text
    assert "Question 2 of 5" in (await owner.say("Commercial")).text
