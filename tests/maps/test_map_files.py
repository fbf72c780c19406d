"""Files however they were saved, and quantities however they were typed."""

import math

import pytest

from controller.maps.loader import checksum, find_map, load_map
from controller.maps.problems import BadInput
from controller.maps.units import Dimension, parse_quantity

TEXT = find_map("sheeter").read_text().replace("Dough sheeter with", "Sobadora de panadería with")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    plain, saved = tmp_path / "plain.toml", tmp_path / "saved.toml"
    plain.write_bytes(TEXT.encode())
    saved.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert "panadería" in load_map(saved).machine.description
    assert (load_map(saved), checksum(saved)) == (load_map(plain), checksum(plain))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TEXT.replace('"140 mm"', "140 mm"), r'line \d+.*"diameter = 140 mm"; a quantity stands in quotes'),
        (TEXT.replace('"140 mm"', "\u201c140 mm\u201d"), "typographic quotes"),
        (TEXT.replace("format = 1", "format = 1\nformat = 1"), "given twice"),
        ("```toml\n" + TEXT, r'line 1, column 1\): "```toml"$'),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("#" * 1_000_001, "larger than the limit"),
        ("PK\3\4\0\0a\0", "is not text"),
    ],
    ids=["no quotes", "curly quotes", "twice", "fence", "deep", "large", "binary"],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(tmp_path, content, words):
    (path := tmp_path / "mine.toml").write_bytes(content.encode())
    with pytest.raises(BadInput, match=f"mine.toml: .*{words}"):
        load_map(path)


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("20 m/min", Dimension.SPEED, 1 / 3),
        ("10ms", Dimension.TIME, 0.01),
        ("2,5 t", Dimension.MASS, 2500),
        ("5 000 kg", Dimension.MASS, 5000),
        ("1.250,5 kg", Dimension.MASS, 1250.5),
        ("0.125 m", Dimension.LENGTH, 0.125),
        ("1500 rpm", Dimension.ROTATION, 50 * math.pi),
        ("5.5 CV", Dimension.POWER, 4045.24),
        ("110 %", Dimension.SHARE, 1.1),
        ("0.022 kg m²", Dimension.INERTIA, 0.022),
    ],
)
def test_quantities(text, dimension, value):
    assert parse_quantity(text, dimension) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("text", ["5", "5 ton", "5,000 kg", "nan kg", "1.2.3 kg", "kg", "5 kN", "", 5, None])
def test_a_doubtful_mass_is_refused(text):
    with pytest.raises(BadInput):
        parse_quantity(text, Dimension.MASS)
