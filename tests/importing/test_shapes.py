"""Ordinary workbooks whose tables lie in less usual ways."""

import pytest

from goalprog.importing.headings import heading_of


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("6mm ply", ""),
        ("6mm ply (m2)", "m²"),
        ("Rod 8 mm, kg", "kg"),
        ("2 oz cloth (m)", "m"),
        ("Ply mm", "mm"),
    ],
)
def test_a_gauge_in_a_name_is_no_unit(text, unit):
    assert heading_of(text).unit == unit


def test_a_plastic_is_no_unit_of_a_price():
    assert heading_of("PE").has("price_base")
    assert not heading_of("PE film kg").has("price_base")
