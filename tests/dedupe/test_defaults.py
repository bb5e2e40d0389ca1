"""What happens with no options."""

import random

import pytest

from benchmarks.suite import records
from unihash import find_duplicates

HOTEL = "Burra Hotel, 5 Market Sq, Burra, SA, 5417"
CAMPING = "Camping Country Superstore, 401 Pacific Hwy, Belmont North, NSW, 2280"
BAKERY = "One Stop Bakery, 1304 High St Rd, Wantirna, VIC, 3152"
BAKERY_AGAIN = "One Stop Bakery, 1304 High Street Rd, Wantirna South, VIC, 3152"
WEAVER = "Weaver Interiors, 955 Pacific Hwy, Pymble, NSW, 2073"
WEAVER_AGAIN = "Weaver Interiors, 997 Pacific Hwy, Pymble, NSW, 2073"


@pytest.mark.parametrize(
    ("texts", "groups"),
    [
        ([HOTEL, CAMPING], []),
        ([CAMPING, WEAVER], []),
        ([BAKERY, BAKERY_AGAIN], [[0, 1]]),
        ([WEAVER, HOTEL, WEAVER_AGAIN], [[0, 2]]),
        ([HOTEL, CAMPING, BAKERY, BAKERY_AGAIN, WEAVER, WEAVER_AGAIN], [[2, 3], [4, 5]]),
        (["John Smith", "Jon Smith"], [[0, 1]]),
        (["John Smith", "Smith, John"], [[0, 1]]),
        (["John Smith", "Jane Smith"], []),
        (["a", "A", "b", "ab"], [[0, 1]]),
        (["Café Zoë", "Cafe\u0301 Zoe\u0308"], [[0, 1]]),
        (
            ["北京市海淀区中关村大街27号", "上海市浦东新区世纪大道", "北京市海淀区中关村大街28号"],
            [[0, 2]],
        ),
        (["ร้านอาหารไทยสุขุมวิทซอยห้า", "ร้านอาหารไทยสุขุมวิทซอยหก", "โรงแรมเชียงใหม่"], [[0, 1]]),
    ],
)
def test_a_handful_of_records(texts, groups):
    assert find_duplicates(texts).groups == groups


@pytest.mark.parametrize(
    ("make", "count", "least"),
    [
        (records.addresses, 200, 0.97),
        (records.addresses, 6_000, 0.97),
        (records.persons, 40, 0.95),
        (records.persons, 3_000, 0.95),
        (records.citations, 1_500, 0.93),
        (records.institutions, 2_000, 0.85),
        (records.documents, 1_000, 0.99),
    ],
)
def test_pairwise_f1(make, count, least):
    texts, labels = make(count, seed=1)
    assert records.pairwise_f1(find_duplicates(texts).pairs, labels) >= least


def test_the_threshold_follows_the_records():
    clean = find_duplicates(records.addresses(4_000, copied=0)[0])
    noisy = find_duplicates(records.persons(2_000)[0])
    assert noisy.threshold < 0.55 < clean.threshold
    assert len(clean.pairs) <= 4


def test_the_order_of_the_records_changes_no_pair():
    def paired(texts):
        found = find_duplicates(texts)
        return found.threshold, {(*sorted((texts[i], texts[j])), s) for i, j, s in found.pairs}

    texts, _ = records.institutions(5_000)
    assert paired(texts) == paired(random.Random(0).sample(texts, len(texts)))


def test_the_reported_choice_gives_the_same_result():
    for texts, method in [
        (records.persons(300)[0], "fields"),
        (records.documents(90)[0], "minhash"),
    ]:
        found = find_duplicates(texts)
        assert found.method == method
        again = find_duplicates(texts, method=method, threshold=found.threshold)
        assert again.pairs == found.pairs != []


def test_long_documents_without_spaces():
    rng = random.Random(0)
    letters = [chr(0x4E00 + i) for i in range(2_000)]
    first, second = ("".join(rng.choices(letters, k=900)) for _ in range(2))
    found = find_duplicates([first, second, first[:400] + "改" + first[410:]])
    assert (found.method, found.groups) == ("minhash", [[0, 2]])
