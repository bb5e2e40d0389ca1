"""The methods fields and exact, the choice of columns, and the page."""

import html.parser
import itertools
import math
import pickle
import random
import uuid
from collections import Counter

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.suite import records
from unihash import find_duplicates

pytestmark = pytest.mark.filterwarnings("error")

PEOPLE = [("Ann Lee", "Perth"), ("Bob Ray", "Leeds"), ("Ann Lee", "Perth"), ("Cy Fox", "Oslo")]
HOUSES = [f"{number} High Street, Springfield, IL 62701" for number in range(1, 201)]


def features(text):
    grams = {f" {text} "[i : i + 3]: 1 for i in range(len(text))}
    return grams | {(word,): 0.5 for word in text.split()}


@given(st.lists(st.text("abc ", max_size=9), min_size=2, max_size=12))
def test_the_similarity_of_texts_is_the_stated_cosine(texts):
    texts = sorted({" ".join(text.split()) for text in texts} - {""})
    holders = Counter(itertools.chain.from_iterable(map(features, texts)))

    def overlap(a, b):
        shared = features(a).items() & features(b).items()
        return sum(f * math.log((len(texts) + 1) / max(holders[x], 2)) ** 2 for x, f in shared)

    pairs = find_duplicates(texts[:1], against=texts[1:], threshold=1e-9).pairs
    expected = {
        j: min(shared / math.sqrt(overlap(texts[0], texts[0]) * overlap(other, other)), 0.999)
        for j, other in enumerate(texts[1:])
        if (shared := overlap(texts[0], other))
    }
    assert {j: score for _, j, score in pairs} == pytest.approx(expected, abs=1e-5)


@given(st.lists(st.tuples(*[st.text("ab 1", max_size=5)] * 2), max_size=25), st.floats(0.2, 1))
def test_groups_are_cliques_of_pairs_that_reach_the_threshold(rows, threshold):
    found = find_duplicates(rows, threshold=threshold)
    within = [pair for group in found.groups for pair in itertools.combinations(group, 2)]
    assert [pair[:2] for pair in found.pairs] == sorted(within)
    assert all(threshold <= similarity <= 1 for _, _, similarity in found.pairs)
    assert found.keep == sorted(set(range(len(rows))) - {j for _, j in within})


def test_many_records_get_the_same_pairs_from_the_threshold_that_was_chosen():
    texts, labels = records.addresses(25_000)
    found = find_duplicates(texts)
    assert records.pairwise_f1(found.pairs, labels) > 0.96
    assert find_duplicates(texts, threshold=found.threshold).pairs == found.pairs


def test_a_chain_is_no_group():
    words = list(dict.fromkeys(records.Source(0).vocabulary(10**4)(2000)))
    chain = [" ".join(words[start : start + 6]) for start in range(200)]
    assert max(map(len, find_duplicates(chain, threshold=0.6, method="cosine").groups)) > 100
    assert max(map(len, find_duplicates(chain, threshold=0.6).groups)) <= 6


@pytest.mark.parametrize(
    "rows",
    [
        HOUSES,
        HOUSES[:5],
        [(number, "High Street", "Springfield") for number in range(1, 201)],
        [house.replace("High", name) for house in HOUSES[:50] for name in ("High", "Mill", "Oak")],
        [f"{n} {name} Road" for name in ("Wantirna", "Pymble", "Belmont") for n in (3, 5, 7, 8)],
        ["ann@example.com", "bob@example.com", "cy@example.com"],
        [(name, "0/0/00", "Unspecified", "Normal", "False") for name in ("Ann", "Bob", "Cy")],
    ],
)
def test_what_rows_share_makes_no_duplicates(rows):
    assert find_duplicates(rows).groups == []
    assert find_duplicates([*rows, rows[1]]).groups == [[1, len(rows)]]


@pytest.mark.filterwarnings("ignore:the scores show no gap")
@pytest.mark.parametrize("answers", [range(1, 6), ["yes", "no"], ["x", ""], range(100)])
@pytest.mark.parametrize("questions", [30, 400])
def test_the_answers_to_a_survey_count_by_their_columns(answers, questions):
    rng = random.Random(0)
    rows = [{f"q{i}": rng.choice(answers) for i in range(questions)} for _ in range(60)]
    assert find_duplicates([*rows, rows[7]], method="fields").groups == [[7, 60]]


def test_a_house_still_finds_its_other_spelling():
    streets = records.Source(0).vocabulary(10**4)(60)
    houses = [f"{n} {name} Street, Springfield" for name in set(streets) for n in (1, 2, 12)]
    assert find_duplicates([houses[4].replace("Street,", "St"), *houses]).groups == [[0, 5]]


def test_accents_fold_and_numbers_do_not():
    names = ["José Núñez", "Jose Nunez", "Łukasz Søe", "LUKASZ SOE", "कुल", "कल"]
    assert find_duplicates(names, threshold=1).groups == [[0, 1], [2, 3]]
    amounts = [("Ann", 1000), ("Ann", 1000000), ("Ann", -1000), ("Ann", 10.0), ("Ann", 1.0)]
    assert find_duplicates(amounts, threshold=1).groups == []


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        (0, [uuid.UUID(int=random.Random(i).getrandbits(128)) for i in range(4)]),
        (0, [3, 1, 2, 4]),
        ("customerId", ["k7", "x", "901", "zz"]),
    ],
)
def test_ids_are_left_out(name, ids):
    rows = [
        {name: id, "name": who, "town": town} for id, (who, town) in zip(ids, PEOPLE, strict=True)
    ]
    assert find_duplicates(rows).pairs == [(0, 2, 1)]
    assert find_duplicates(rows, columns=[name, "name"], threshold=1).pairs == []
    for method in "cosine", "minhash", "simhash", "exact":
        with pytest.warns(UserWarning, match="seems to hold ids"):
            assert find_duplicates(rows, method=method, threshold=1).pairs == []


def test_a_column_of_noise_is_learnt_to_be_that():
    (texts, labels), rng = records.addresses(1500), random.Random(0)
    rows = [("".join(rng.choices("ghjkmnpqrstvwxyz", k=20)), text) for text in texts]
    assert records.pairwise_f1(find_duplicates(rows).pairs, labels) > 0.95


@pytest.mark.parametrize("method", ["fields", "exact", "cosine", "minhash", "simhash"])
def test_columns_by_name_or_position(method):
    frame = pd.DataFrame(PEOPLE, columns=["name", "town"]).assign(note=["a b", "c d", "e f", "a b"])
    nested = [{"user": {"name": name}, "note": note} for name, _, note in frame.values]
    for rows, columns in [
        (frame, ["name", "town"]),
        (frame, "name"),
        (frame, [0]),
        (frame.values.tolist(), [1, 0]),
        (nested, ["user.name"]),
        (nested, ["user"]),
    ]:
        assert find_duplicates(rows, method=method, columns=columns).pairs == [(0, 2, 1)]
    assert len(find_duplicates(frame, against=frame, method=method, columns=["note"]).pairs) == 6


def test_bad_columns_are_named():
    with pytest.raises(ValueError, match=r"records has no column 'city', only \['town'\]"):
        find_duplicates([{"town": "Ayr"}], columns=["city"])
    with pytest.raises(ValueError, match="against has no column 1"):
        find_duplicates(PEOPLE, against=["text"], columns=[1])
    with pytest.raises(ValueError, match="at least one"):
        find_duplicates(PEOPLE, columns=[])


def test_exact_asks_for_equal_cells():
    rows = [("a", "b c"), ("a b", "c"), ("A", "b c"), ("a", "b c"), ("", None), ("", None)]
    assert find_duplicates(rows, method="exact").pairs == [(0, 3, 1)]
    assert find_duplicates(rows[1:], against=rows[:1], method="exact").pairs == [(2, 0, 1)]
    named = [{"x": "a b", "y": "c"}]
    assert find_duplicates(rows, against=named, method="exact").pairs == [(1, 0, 1)]


@pytest.mark.parametrize("copies", [1, 3])
def test_a_linkage_gives_one_partner_only_where_the_data_does(copies):
    source = records.Source(0)
    known, _ = records.addresses(400, copied=0)
    new = [
        " ".join(source.miscopy(word, 0.15) for word in text.split())
        for text in known[:150] * copies
    ]
    for first, second in (new, known), (known, new):
        pairs = find_duplicates(first, against=second).pairs
        right = sum(i % 150 == j % 150 for i, j, _ in pairs)
        assert right == len(pairs) > 0.95 * len(new)


@pytest.mark.filterwarnings("ignore:the scores show no gap")
def test_orders_of_one_day_are_no_duplicates():
    rng, names = random.Random(0), ["Ann", "Bob", "Cy", "Dee", "Flo", "Gus", "Ivy", "Kim", "Max"]
    days = [f"2020-01-{day:02}" for day in range(1, 29)]
    amounts = rng.sample(range(100, 1000), 140)
    orders = [(day, name, amounts.pop()) for day in days for name in rng.sample(names, 5)]
    assert find_duplicates([*orders, orders[3]]).groups == [[3, len(orders)]]


def test_without_a_gap_it_warns_and_drops_little():
    rng = random.Random(0)
    vocabulary = records.Source(0).vocabulary(40)
    words = list({" ".join(sorted(set(vocabulary(rng.randint(4, 6))))) for _ in range(600)})
    with pytest.warns(UserWarning, match="no gap"):
        assert len(find_duplicates(words).keep) > 0.8 * len(words)


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text, self.marked = Counter(), "", []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1

    def handle_data(self, data):
        self.text += data
        if self.get_starttag_text() == "<mark>" and len(self.marked) < self.tags["mark"]:
            self.marked.append(data)


@pytest.mark.parametrize("method", ["fields", "exact", "cosine", "minhash", "simhash"])
@pytest.mark.parametrize("is_linkage", [False, True])
def test_cells_stay_text_in_the_page(method, is_linkage):
    cell = "<script>alert(1)</script> \ud800\u202e"
    rows = [{"<img src=x>": cell, "town": "Ayr"}] * 2 + [{"town": "Oslo"}]
    found = find_duplicates(rows, against=rows if is_linkage else None, method=method)
    for text in found.to_html(), found._repr_html_():
        page = Page(text.encode().decode())
        assert not page.tags.keys() & {"script", "img"}
        assert "<script>alert(1)</script> \\ud800\\u202e" in page.text


@pytest.mark.parametrize("method", ["fields", "cosine"])
def test_the_page_shows_both_sides_of_the_threshold(method):
    texts = ["Burra Hotel, 5 Market Sq", "Burra Hotel, 5 Market Square", "Zenith Motors"]
    ((_, _, similarity),) = find_duplicates(texts, method=method).pairs
    for offset, where in (-0.01, "above"), (0.01, "below"):
        text = find_duplicates(texts, method=method, threshold=similarity + offset).to_html()
        section = Page(text.split(f"Just {where}")[1].split("<h3>")[0])
        assert (section.marked, Page(text).tags["svg"]) == (["Sq", "Square"], 1)


def test_the_page_shows_a_column_that_is_outweighed():
    place = "Unit 1808, Tower 3, Enterprise Square, Kowloon Bay"
    rows = [{"firm": firm, "at": place} for firm in ("HyBroad", "Yuxing")] + [{"at": "Oslo"}]
    assert "disagree in firm" in Page(find_duplicates(rows).to_html()).text
    assert find_duplicates(rows, columns=["firm"]).groups == []


def test_one_equal_amount_makes_no_duplicate():
    assert find_duplicates([("Ann", 1), ("Bob", 5), ("Cy", 5)]).groups == []


def test_a_pickle_leaves_the_records_behind():
    data = pickle.dumps(find_duplicates(PEOPLE))
    assert b"Perth" not in data
    assert "1 pair" in pickle.loads(data).to_html()
