"""A checking engineer's calculator."""

import html
import math
import re

import pytest


def checked_lines(page):
    """Work out each formula of a sheet from its printed numbers, and return how many there were."""
    lines = re.findall(r'data-value="([^"]+)">= ([^<]+)<', page)
    for value, numbers in lines:
        worked_out = eval(html.unescape(numbers).replace("·", "*").replace("^", "**"), dict(vars(math)))
        assert worked_out == pytest.approx(float(value), rel=2e-4), numbers
    return len(lines)
