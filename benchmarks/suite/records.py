"""Seeded records with planted duplicates. Each maker returns the texts and their labels."""

import itertools
import random
import string
from collections.abc import Callable, Iterable

Labelled = tuple[list[str], list[int]]

SYLLABLES = [
    start + vowel + end
    for start in ["", "br", "ch", "gr", "pl", "sh", "st", "th", *"bcdfghjklmnprstvw"]
    for vowel in ["ea", "ou", *"aaeeeiiou"]
    for end in ["", "", "", "", "ng", "ck", "nt", *"dlmnrst"]
]


class Source(random.Random):
    """Made-up words, and the slips that people make in copying them."""

    def vocabulary(self, size: int) -> Callable[[int], list[str]]:
        """Draws from `size` words, the k-th about 1/k as often as the first."""
        words = [
            "".join(self.choices(SYLLABLES, k=self.randint(1, 2) + (rank > 50)))
            for rank in range(size)
        ]
        totals = list(itertools.accumulate(1 / (rank + 3) for rank in range(size)))
        return lambda count: self.choices(words, cum_weights=totals, k=count)

    def miscopy(self, word: str, noise: float) -> str:
        """The word, or with chance `noise` nothing, its initial, or the word with a typo."""
        if self.random() >= noise:
            return word
        at = self.randrange(len(word))
        letter = self.choice(string.digits if word.isdigit() else string.ascii_lowercase)
        typos = [word[:at] + new + word[at + 1 :] for new in ("", letter, letter + word[at])]
        return self.choice(["", word[0], *typos])

    def plant(
        self, count: int, entity: Callable[[], list[str]], copies: Callable[[], int], noise: float
    ) -> Labelled:
        """`count` records in random order: each entity, and `copies()` noisy copies of it."""
        rows: list[tuple[str, int]] = []
        while len(rows) < count:
            label, words = len(rows), entity()
            rows.append((" ".join(words), label))
            for _ in range(copies()):
                rows.append((" ".join(self.miscopy(word, noise) for word in words), label))
        del rows[count:]
        self.shuffle(rows)
        return [text for text, _ in rows], [label for _, label in rows]


def addresses(count: int, noise: float = 0.15, copied: float = 0.1, seed: int = 0) -> Labelled:
    """Businesses, many of which share a street or a town. A share `copied` has one copy."""
    source = Source(seed)
    name, trade, street, kind = map(source.vocabulary, (50_000, 60, 8_000, 12))
    town, state = source.vocabulary(3_000), source.vocabulary(8)
    regions: dict[str, list[str]] = {}

    def entity() -> list[str]:
        (place,) = town(1)
        if place not in regions:
            regions[place] = [place, *state(1), str(source.randrange(1000, 10_000))]
        number = str(source.randrange(1, 2000))
        return [*name(2), *trade(1), number, *street(1), *kind(1), *regions[place]]

    return source.plant(count, entity, lambda: source.random() < copied, noise)


def persons(count: int, noise: float = 0.3, seed: int = 0) -> Labelled:
    """Names, birthdays and homes, each with up to three copies."""
    source = Source(seed)
    given, family, street, town = map(source.vocabulary, (500, 5_000, 3_000, 500))

    def entity() -> list[str]:
        born = f"{source.randint(1930, 2010)}{source.randint(1, 12):02}{source.randint(1, 28):02}"
        return [*given(1), *family(1), born, str(source.randint(1, 200)), *street(1), *town(1)]

    return source.plant(count, entity, lambda: source.choice([0, 0, 0, 1, 1, 2, 3]), noise)


def citations(count: int, noise: float = 0.25, seed: int = 0) -> Labelled:
    """Papers by a few teams at a few venues, some of them cited dozens of times."""
    source = Source(seed)
    author, word = source.vocabulary(300), source.vocabulary(2_000)
    teams = [author(source.randint(2, 6)) for _ in range(count // 30 + 5)]
    venues = [word(source.randint(3, 7)) for _ in range(20)]

    def entity() -> list[str]:
        year, page = str(source.randint(1985, 2020)), str(source.randint(1, 900))
        title = word(source.randint(4, 10))
        return [*source.choice(teams), *title, *source.choice(venues), year, page]

    return source.plant(count, entity, lambda: min(int(source.expovariate(1 / 8)), 60), noise)


def institutions(count: int, noise: float = 0.2, seed: int = 0) -> Labelled:
    """Short names, most of whose words are common to many."""
    source = Source(seed)
    common, proper, town = map(source.vocabulary, (25, 5_000, 150))

    def entity() -> list[str]:
        return [*common(source.randint(1, 3)), *proper(source.randint(1, 2)), *town(1)]

    return source.plant(count, entity, lambda: int(source.expovariate(1 / 4)), noise)


def documents(count: int, noise: float = 0.02, seed: int = 0) -> Labelled:
    """Texts of about 2 KB. One in ten has a copy, with a share `noise` of its words changed."""
    source = Source(seed)
    word = source.vocabulary(30_000)
    return source.plant(count, lambda: word(260), lambda: source.random() < 0.1, noise)


def planted_pairs(labels: Iterable[object]) -> set[tuple[int, int]]:
    """The pairs of positions that share a label."""
    members: dict[object, list[int]] = {}
    for position, label in enumerate(labels):
        members.setdefault(label, []).append(position)
    return {pair for group in members.values() for pair in itertools.combinations(group, 2)}


def pairwise_f1(pairs: Iterable[tuple[int, int, float]], labels: Iterable[object]) -> float:
    found, planted = {(i, j) for i, j, _ in pairs}, planted_pairs(labels)
    return 2 * len(found & planted) / (len(found) + len(planted))
