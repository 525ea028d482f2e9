"""Formulas are arithmetic and nothing else."""

import json
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs import Problem
from tariffs.formula import Condition, Formula
from tariffs.notation import notation
from tests.tariffs.support import charge, estimate, made_up, priced, refusal

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=120)


def with_fee(formula, more=""):
    return made_up(more, fee=f"formula = {json.dumps(formula, ensure_ascii=False)}")


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("2 + 3 * kw ^ 2", "434"),
        ("-kw ^ 2", "-144"),
        ("6'400 + 256 × kw − kw² ÷ 2", "9400"),
        ("1 / 3 * 0.015", "0.01"),
        ("1.005", "1.01"),
        ("round(12.5) + round(kw, 5) + round(0.125, 0.05)", "23.15"),
        ("floor(kw / 7 * 7) + ceil(kw / 7 * 7) + ceil(kw, 10)", "44"),
        ("sqrt(kw + 4) + abs(-1) + min(kw, 3, 5) + max(kw, 3)", "20"),
    ],
)
def test_arithmetic_is_exact_and_rounds_half_up(formula, result):
    assert priced(with_fee(formula))["fee"] == D(result)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("kw.real", "not arithmetic"),
        ("().__class__", "not arithmetic"),
        ("__import__('os')", "«__import__» is unknown"),
        ("import os", "not a formula"),
        ("(lambda: 1)()", "not arithmetic"),
        ("[x for x in kw]", "not arithmetic"),
        ("kw[0]", "not arithmetic"),
        ("'a' * 9", "not arithmetic"),
        ("1 << 99", "not arithmetic"),
        ("(kw := 1)", "not arithmetic"),
        ("max(*kw, 1)", "not arithmetic"),
        ("100 * new", "not arithmetic"),
        ("True", "not a number"),
        ("1e999", "not a number"),
        ("1 # + kw", "not a formula"),
        ("7,2 * kw", "Write 7.2 for a decimal number"),
        ("mx(kw, 1)", "Did you mean «max»"),
        ("max(kw)", "wrong number of arguments"),
        ("factor(kw)", "unknown"),
        ("round(kw / 7, 2)", "not a number of digits"),
        ("round(kw / 7, 0)", "not a number of digits"),
        ("9 ^ 9 ^ 9 ^ 9", "exponent may be 10 at most"),
        ("2 ^ kw", "exponent may be 10 at most"),
        ("((kw ^ 10) ^ 10) ^ 10", "too large"),
        ("9 * 10 ^ 10 * 10 ^ 10 * 10 ^ 4", "too large"),
        ("sqrt(-kw)", "no result"),
        ("kw / 0", "divides by zero"),
        ("line / (2 - 2)", "divides by zero"),
        ("1 / (kw - 12)", "divides by zero"),
        ("min(5, (kw - 12) ^ -1)", "divides by zero"),
        ("-" * 100 + "1", "nested too deeply"),
        ("(" * 400 + "1" + ")" * 400, "not a formula"),
        ("1 + " * 300 + "1", "1000 characters at most"),
        ("fee + 1", "fee → fee"),
    ],
    ids=lambda text: text[:30],
)
def test_anything_else_is_refused_when_the_file_is_loaded(formula, cause):
    message = refusal(with_fee, formula)
    assert message.startswith("au.toml: one_time.fee")
    assert cause in message


def test_a_cycle_is_spelt_out_even_through_a_condition():
    more = '[rules.a]\nformula = "b"\n' + charge("yearly.b", 'when = "a > 0"\nformula = 1')
    assert "a → b → a" in refusal(made_up, more)


@pytest.mark.parametrize("order", [1, -1])
def test_a_very_long_chain_of_rules_is_refused(order):
    chain = [f'[rules.r{n}]\nformula = "r{n + 1} + r{n + 1}"\n' for n in range(250)][::order]
    more = "".join(chain) + "[values.r250]\nvalue = 1"
    assert "More than 20 rules" in refusal(with_fee, "r0", more)


def test_a_fault_that_only_one_building_meets_names_file_and_key():
    message = refusal(priced, with_fee("1 / (kw - 77)"), 77)
    assert message == "au.toml: one_time.fee: The formula divides by zero."


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("line > 5", None),
        ("not line > 5", None),
        ("line > 5 and kw > 1", None),
        ("line > 5 and kw > 99", False),
        ("line > 5 or kw > 1", True),
        ("known(line + 1)", False),
        ("1 < kw <= 12 != 13", True),
    ],
)
def test_an_unknown_figure_decides_a_condition_only_where_it_matters(condition, holds):
    assert Condition(condition).holds({"kw": D(12), "line": None}) is holds


@pytest.mark.parametrize(
    ("formula", "written"),
    [
        ("a - (b - 1)", "{0} − ({1} − 1)"),
        ("a / (b * 2)", "{0} / ({1} × 2)"),
        ("(a * b) + (a + 1) ^ 2", "{0} × {1} + ({0} + 1)²"),
        ("(-a) ^ 3 * -(a + b)", "(−{0})^3 × (−({0} + {1}))"),
        ("a * rappen / 100", "{0} × {1}"),
        ("max(a, b) / 100", "max({0}; {1}) / 100"),
    ],
)
def test_the_working_keeps_the_brackets_that_matter(formula, written):
    assert notation(Formula(formula), lambda name: "Rp." if name == "rappen" else "") == written


NAMES = st.sampled_from(["kw", "line", "kwh", "water", "unknown"])
ATOMS = NAMES | st.sampled_from(["0", "1", "2", "10", "0.5", "999999999999", "0.000000000001"])
SHAPES = st.sampled_from(
    [
        *(f"({{}} {sign} {{}})" for sign in "+-*/^"),
        *(f"{name}({{}}, {{}})" for name in ("min", "max", "round", "floor", "ceil")),
        "sqrt({} - {})",
        "part({}, {}, kw)",
        "({} ^ -{})",
    ]
)
WELL_FORMED = st.recursive(
    ATOMS, lambda inner: st.builds(str.format, SHAPES, inner, inner), max_leaves=8
)
SCRAPS = "kw ( ) [ ] { } , . : ; ' \" \\ * ** / - < == and not if else known factor 1 0 ² é _ \0 \n"
GIBBERISH = st.lists(st.sampled_from(SCRAPS.split(" ")), max_size=12).map(" ".join)


def assert_priced_or_refused(more):
    try:
        result = estimate("au", "0.001", catalogue=made_up(more), kwh="0.001")
    except Problem as problem:
        assert str(problem).startswith("au.toml: ")
    else:
        assert result.yearly.gross == result.yearly.net + result.yearly.vat
        assert result.monthly.is_finite() and result.rappen_per_kwh.is_finite()


@SEEDED
@given(WELL_FORMED)
def test_a_generated_formula_is_priced_or_refused(formula):
    assert_priced_or_refused(charge("yearly.x", f'formula = "{formula}"'))


@SEEDED
@given(GIBBERISH, st.sampled_from(["formula = {}", "formula = 1\nwhen = {}"]))
def test_generated_gibberish_is_priced_or_refused(text, place):
    assert_priced_or_refused(charge("yearly.x", place.format(json.dumps(text))))
