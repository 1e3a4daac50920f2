"""R's objects, binary and as text. What is no data is stepped over, and nothing is run."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fishsim import InputError
from fishsim.io.assessments.dput import parse_dput
from fishsim.io.assessments.r_file import parse_r
from tests.io.samples import r_value


def ints(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


def symbol(name):
    return ints(1, 0x40009, len(name)) + name.encode()


def parsed(value):
    return parse_r(b"X\n" + ints(2, 0x40000, 0x20300) + value, "a.rds")


NULL = ints(254)


def test_symbols_are_found_again_past_functions_bytecode_and_pointers():
    environment = ints(4, 0, 253) + NULL * 3  # reference 1
    call = ints(244, 0, 6) + NULL + ints(0) + symbol("f") + ints(0) + NULL  # reference 2
    code = ints(21, 1) + ints(13, 1, 12) + ints(2) + call + ints(243, 0)
    function = ints(0x403) + environment + NULL + code
    pointer = ints(22) + NULL + symbol("names")  # references 3 and 4
    named = (
        ints(0x20E, 1) + struct.pack(">d", 2.5) + ints(0x402, 4 << 8 | 255) + r_value(["x"]) + NULL
    )
    value = parsed(r_value([function, pointer, named]))["3"]
    assert value.named("x").tolist() == [2.5]


def test_a_compact_sequence_and_a_missing_integer():
    info = ints(2) + symbol("compact_intseq") + NULL
    sequence = ints(238) + info + r_value(np.array([3, 1990, 1])) + NULL
    value = parsed(r_value([sequence, ints(13, 2, 7, -(2**31))]))
    assert_array_equal(value["1"].numbers(), [1990, 1991, 1992])
    assert_array_equal(value["2"].numbers(), [7, np.nan])


def test_a_file_saved_as_ascii():
    lines = "A 2 262144 131840 526 2 1.5 NA 1026 1 262153 5 names 16 2 9 3 a\\040b 9 1 c 254 "
    value = parse_r(lines.replace(" ", "\n").encode(), "a.rds")
    assert value.named("a b").tolist() == [1.5]


def test_text_as_dput_writes_it():
    text = """list(`a b` = structure(1:4, dim = c(2L, 2L)), # a remark
        c = c(x = 1, y = -nan(ind), z = NA_real_), d = c("say \\"1,2\\"", 'b'),
        e = NULL, f = TRUE)"""
    value = parse_dput(text, "a.rdat")
    assert_array_equal(value["a b"].array(), [[1, 3], [2, 4]])
    assert_array_equal(value["c"].numbers(), [1, np.nan, np.nan])
    assert (value["d"].texts(), "e" in value, value["f"].number()) == (['say "1,2"', "b"], False, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("list(a = 1,\nb = sqrt(2))", "line 2: 'sqrt' is R code"),
        ("list(a = c(1, 2", "cut short"),
        ("list(a = 1:999999999)", "too large"),
        ("list(" * 1000, "nested too deeply"),
    ],
)
def test_text_that_is_no_data_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_dput(text, "a.rdat")
