"""Files of a shape that would cost the parser all its time or memory."""

import pytest

from config.document import Document, refuse_errors
from config.errors import InputError
from config.setup import check_plan
from config.toml_limits import MAX_KEY_PARTS, MAX_NESTING, MAX_WORD_LENGTH
from tests.daq.commands import refused
from tests.daq.rehearsal import small_plan

DOTTED = "a." * 30_000 + "a"
EXCESSES = {
    "key": (f"{DOTTED} = 1", "dotted parts"),
    "key in quotes": ('"a" . ' * 30_000 + "'a' = 1", "dotted parts"),
    "heading": (f"[{DOTTED}]", "dotted parts"),
    "repeated heading": (f"[[{DOTTED}]]", "dotted parts"),
    "key in braces": (f"x = {{ {DOTTED} = 1 }}", "dotted parts"),
    "key after quotes in quotes": (f'x = {{ y = """a"""", z = "\\"#", {DOTTED} = 1 }}', "dotted parts"),
    "tables": ("x = " + "{a = " * 300 + "1" + "}" * 300, "nested too deeply"),
    "lists": ("x = " + "[" * 300 + "]" * 300, "nested too deeply"),
    "integer": ("x = " + "9" * 5000, "over 100 characters"),
    "hexadecimal": ("x = 0x" + "f" * 5000, "over 100 characters"),
    "fraction": ("x = 0." + "1" * 5000, "over 100 characters"),
}


@pytest.mark.parametrize("kind", EXCESSES)
def test_an_excess_is_refused_with_its_line(kind):
    line, words = EXCESSES[kind]
    with pytest.raises(InputError, match=f"^bench.toml, line 4: .*{words}.*; "):
        refuse_errors(Document("bench.toml", f"# it's fine\nnote = '''\n'''\n{line}\n"))


def test_what_is_at_the_limits_or_in_quotes_or_comments_is_read():
    wild = "a.[{" * 200 + "9" * 200
    lines = [
        ".".join("k" * MAX_KEY_PARTS) + " = 1.5",
        "nested = " + "[" * MAX_NESTING + "]" * MAX_NESTING,
        "long = " + "9" * MAX_WORD_LENGTH,
        "many = [" + "[1.5], " * 100 + "]",
        f'a = "\\"{wild}" # {wild}\nb = \'{wild}\'\nc = """\n"{wild}"""\nd = \'\'\'\n\'{wild}\'\'\'',
    ]
    assert list(Document("plan", "\n".join(lines)).data) == ["k", "nested", "long", "many", "a", "b", "c", "d"]


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ("per_group = 2", f'per_group = "{"9" * 5000}"', "a whole number from 1 to 200"),
        ("per_group = 2", f'per_group = 2\n"{"k" * 50_000}" = 1', "unknown key"),
        ('"NBR"', f'"""\n[{DOTTED}]\n"""', "needs a name"),
    ],
    ids=["number", "key", "heading"],
)
def test_long_text_in_quotes_gets_a_short_refusal(old, new, cure):
    with pytest.raises(InputError, match=f"^plan, line .*{cure}") as refusal:
        check_plan(Document("plan", small_plan().replace(old, new)))
    assert len(str(refusal.value)) < 300


def test_thousands_of_errors_are_counted():
    keys = "".join(f"k{number} = 1\n" for number in range(5000))
    with pytest.raises(InputError, match=r"(?s)^5000 .*line 50: k49: unknown key.*and 4950 more$"):
        check_plan(Document("plan", keys + small_plan()))


@pytest.mark.parametrize("name", ["plan.toml", "bench.toml"])
def test_check_names_the_file(name, tmp_path):
    (tmp_path / "plan.toml").write_text(small_plan(), encoding="utf-8")
    (tmp_path / "bench.toml").write_text("", encoding="utf-8")
    (tmp_path / name).write_text(f"\n{DOTTED} = 1", encoding="utf-8")
    assert f"{name}, line 2: a key or heading has over 16 dotted parts" in refused("check", tmp_path)
