import pytest

from acpp_xl.model.text import YES, Text


@pytest.mark.parametrize(
    ("count", "english", "spanish"),
    [
        (0, "0 seats are", "faltan 0 puestos"),
        (1, "1 seat is", "falta 1 puesto"),
        (21, "21 seats are", "faltan 21 puestos"),
    ],
)
def test_words_agree_with_their_count(count, english, spanish):
    text = Text("{count} {count:seat is|seats are}", "{count:falta|faltan} {count} {count:puesto|puestos}")
    assert text.format(count=count) == Text(english, spanish)


def test_numbers_and_texts_follow_the_language_and_a_planners_words_stay():
    fields = "{cost:,.2f} {gap:.1%} {answer} {typed}"
    filled = Text(fields, fields).format(cost=1234.5, gap=0.015, answer=YES, typed="1,5.{x}")
    assert filled == Text("1,234.50 1.5% yes 1,5.{x}", "1.234,50 1,5% sí 1,5.{x}")
