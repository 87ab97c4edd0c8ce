import pytest

from starpair.book.book import open_book
from starpair.cli import main
from starpair.errors import InputError
from starpair.notation.text import decode_any
from support.imports import rows_of, table_text

NAMES = {
    "cp1252": "Zürich|Église|Großglockner|Peña|São João|Tromsø, Genève|Þórshöfn|12°30´|±2 µm|Nº 3",
    "cp1250": "Kříž|Věž|Kościół|Łódź|Třebíč|Wieża|Čačak",
    "cp1251": "Церковь|Мачта|КРЫША|Полярная|пункт 12|Вежа|Північ|Труба",
    "cp866": "Церковь|Мачта|КРЫША|Полярная",
    "koi8-r": "Церковь|Мачта|Полярная|водонапорная башня",
    "cp1253": "Εκκλησία|Πύργος|Πολικός|Τριγωνομετρικό",
    "cp1254": "Çeşme|Kutup Yıldızı, Dağ, Çamlıca",
    "gbk": "北极星|水塔|太阳|教堂|控制点",
    "cp950": "北極星|水塔|太陽|三角點",
    "cp932": "北極星|鉄塔|三角点|アンテナ",
}


@pytest.mark.parametrize("page", NAMES)
def test_one_name_shows_the_code_page(page):
    texts = [f"Point,Hz\n{name},12.5\n" for name in NAMES[page].split("|")]
    assert [decode_any(text.encode(page)).text for text in texts] == texts


def test_utf8_with_a_stray_byte_is_not_taken_for_a_code_page():
    with pytest.raises(InputError, match=r"mixes UTF-8 .* line 2"):
        decode_any("Церковь,1\n".encode() + b"Spire,12\xb0\n")


@pytest.fixture
def cyrillic(tmp_path):
    path = tmp_path / "night.csv"
    path.write_bytes(table_text().replace("Spire", "Церковь").encode("cp1251"))
    return ["import", str(path), "-o", str(tmp_path / "book.toml")]


@pytest.mark.parametrize(
    ("encoding", "mark"), [("", "Церковь"), ("Windows-1251", "Церковь"), ("cp1252", "Öåðêîâü")]
)
def test_a_guess_is_reported_and_can_be_overridden(cyrillic, capsys, encoding, mark):
    assert main([*cyrillic, "--encoding", encoding]) == 0
    assert rows_of(open_book(cyrillic[-1]))[0]["mark"] == mark
    assert ("taken to be Cyrillic (Windows-1251)" in capsys.readouterr().out) == (not encoding)


@pytest.mark.parametrize("name", ["klingon", "zip", "rot13", "unicode_escape", "utf-8"])
def test_a_wrong_encoding_is_named(cyrillic, capsys, name):
    assert main([*cyrillic, "--encoding", name]) != 0
    assert name in capsys.readouterr().err
