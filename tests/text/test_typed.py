import pytest

from core.text.typed import typed_number


@pytest.mark.parametrize(
    ("text", "whole", "number"),
    [
        ("2,6", False, 2.6),
        ("2.6", False, 2.6),
        ("0,125", False, 0.125),
        ("1.234", False, 1.234),
        ("1,234", False, None),
        ("1,234", True, 1234),
        ("60.360.000", False, 60_360_000),
        ("1 234,5", False, 1234.5),
        ("1,234.5", False, 1234.5),
        ("−3", True, -3),
        ("7.9e-6", False, 7.9e-6),
        ("1,2,3", False, None),
        ("nan", False, None),
        ("", False, None),
    ],
)
def test_a_typed_number_is_read_or_refused_but_never_multiplied(text, whole, number):
    assert typed_number(text, whole) == number
