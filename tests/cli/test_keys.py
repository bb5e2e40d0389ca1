"""One column of a file as keys."""

from ipaddress import ip_address

import pytest

from unihash.cli._reader import KeyType, read_keys, read_sheet


@pytest.fixture
def keys_of(tmp_path):
    def keys_of(text, name="in.txt", column=None, key_type=KeyType.AUTO):
        (tmp_path / name).write_text(text, encoding="utf-8")
        sheet = read_sheet(tmp_path / name, columns=[column] if column else [])
        return read_keys(sheet, column, key_type)

    return keys_of


@pytest.mark.parametrize(
    ("text", "values", "said"),
    [
        ("3\n-1 \n3.0\n0x10\n" + "9" * 30, [3, -1, 16, 10**30 - 1], "ints; 1 repeat counted once"),
        ("::1\n0::1\n1.2.3.4\n", [ip_address("::1"), ip_address("1.2.3.4")], "as IP addresses"),
        ("b\n a\nb\nb\n7\n", ["b", "a", "7"], "3 distinct keys, read as text; 2 repeats"),
        ("# Ports\nport\n80\n81\n82\n", [80, 81, 82], "skipped 'port' above the keys"),
        ("#\n" * 30 + "1\n; two\n2 # inline\n// end", [1, 2], "skipped 32 comments"),
        ("#tag\nword\n", ["#tag", "word"], "read as text"),
        ("0,7, 14\n", [0, 7, 14], "read as ints"),
        ("A100\n1\n2\n3\n", ["A100", "1", "2", "3"], "read as text"),
        ("10.1.0.0/16 ; net\n::1/128\n", [ip_address("10.1.0.0"), ip_address("::1")], "slash"),
        ("ip\n1.2.3.4\n1.2.3.4\n", [ip_address("1.2.3.4")], "skipped 'ip'"),
        ("7\n007\n8\n", ["7", "007", "8"], "line 2: '007' is not a plain int"),
        ("1\n2\n\nn/a\n", ["1", "2", "n/a"], "line 4: 'n/a' is not a plain int"),
        ("1.2.3\n1.2.3.4\n1.2.3.5\n", ["1.2.3", "1.2.3.4", "1.2.3.5"], "is not an IP address"),
        ("1_000\n١٢\n", ["1_000", "١٢"], "read as text"),
    ],
)
def test_the_type_is_detected_and_said(keys_of, text, values, said):
    keys = keys_of(text)
    assert keys.values == values
    assert said in "\n".join(keys.notes)


@pytest.mark.parametrize(
    ("text", "column", "keys"),
    [
        ("# IP\tcount\n1.2.3.4\t9\n# more\n1.2.3.5\t8\n", "1", ["1.2.3.4", "1.2.3.5"]),
        ("# hosts\n::1 local\n0.0.0.0  ads.example # no\n", "2", ["local", "ads.example"]),
        ('1.2.3.4 - [1/Oct 1:00] "GET /a" "X; Y, Z"\n' * 3, "1", ["1.2.3.4"]),
        ('1.2.3.4 - [1/Oct 1:00] "GET /a" "X; Y, Z"\n' * 3, "4", ["GET /a"]),
        ("name\nAnn Lee\nBob Ray\n", "1", ["Ann Lee", "Bob Ray"]),
    ],
)
def test_columns_of_feeds_and_logs(keys_of, text, column, keys):
    assert list(map(str, keys_of(text, column=column).values)) == keys


def test_the_type_can_be_named(keys_of):
    assert keys_of("7\n007\n", key_type=KeyType.INT).values == [7]
    assert keys_of("7\n8\n", key_type=KeyType.TEXT).values == ["7", "8"]
    with pytest.raises(ValueError, match="line 2: 'x' is not an IP address"):
        keys_of("::1\nx\n", key_type=KeyType.IP)


def test_a_column_with_gaps(keys_of):
    keys = keys_of("name,port\na,80\nb,\nc,81\n", "in.csv", "Port")
    assert (keys.values, keys.key_type) == ([80, 81], KeyType.INT)
    assert "skipped 1 empty cell" in keys.notes[0]


def test_ints_that_share_a_hash_are_read_in_linear_time(keys_of):
    ints = [i * (2**61 - 1) for i in range(100_000)]
    assert keys_of("\n".join(map(str, ints))).values == ints


def test_objects_with_no_fields_have_no_keys(keys_of):
    with pytest.raises(ValueError, match="has no keys"):
        keys_of("{}\n", "in.jsonl")


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("", None, "has no keys"),
        ("name,port\n", "port", "has no keys"),
        ("name,port\na,\n", "port", "no keys in the column 'port'"),
        ("name,port\na,1\n", None, "--column, from 'name', 'port'"),
    ],
)
def test_no_keys_is_an_error(keys_of, text, column, message):
    with pytest.raises(ValueError, match=message):
        keys_of(text, "in.csv", column)
