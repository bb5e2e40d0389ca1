import copy
import ipaddress
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unihash
from tests.storage import reference
from tests.storage.support import Constant, Crc, Narrow, reopened
from tests.support import STORED, interrupted
from unihash import FormatError, MinimalPerfectHash, families
from unihash._perfect import levels

WORDS = [f"word {i}" for i in range(2000)]


def assert_perfect(perfect, keys):
    positions = perfect.many(keys)
    assert positions.dtype == np.uint64
    assert np.array_equal(np.sort(positions), np.arange(len(keys)))
    assert len(perfect) == len(keys)


def test_every_small_size():
    for size in range(300):
        perfect = MinimalPerfectHash(range(size), seed=size)
        assert sorted(map(perfect, range(size))) == list(range(size))
        assert_perfect(perfect, range(size))


@given(st.sets(st.integers() | st.text() | st.binary() | st.tuples(st.text()), max_size=60))
def test_any_keys(keys):
    assert_perfect(MinimalPerfectHash(keys), list(keys))


@pytest.mark.parametrize("step", [1, 2**32, 0x9E3779B97F4A7C15])
def test_a_million_keys_are_saved_in_under_2_4_bits_each(step, tmp_path):
    keys = (np.arange(10**6, dtype=np.uint64) * np.uint64(step)).view(np.int64)
    perfect = MinimalPerfectHash(keys)
    assert_perfect(perfect, keys)
    perfect.save(tmp_path / "saved")
    saved = 8 * (tmp_path / "saved").stat().st_size / len(keys)
    assert saved - 0.01 < perfect.bits_per_key < saved < 2.4


def test_each_kernel_gives_the_lookup_of_the_manual(instruction_set, tmp_path):
    perfect = MinimalPerfectHash(np.arange(100_000), seed=5)
    perfect.save(tmp_path / "saved")
    header, arrays = reference.parse((tmp_path / "saved").read_bytes())
    keys = np.arange(0, 200_000, 97)
    words = families.ByValue().draw(2**64, 5).many(keys).tolist()
    expected = [reference.perfect_position(header["fields"], arrays, word) for word in words]
    assert perfect.many(keys).tolist() == expected == [perfect(key) for key in keys]


def test_the_function_depends_on_the_seed_and_not_on_the_order():
    positions = MinimalPerfectHash(WORDS, seed=7).many(WORDS)
    assert np.array_equal(MinimalPerfectHash(reversed(WORDS), seed=7).many(WORDS), positions)
    assert not np.array_equal(MinimalPerfectHash(WORDS, seed=8).many(WORDS), positions)
    drawn = MinimalPerfectHash(WORDS, seed=None)
    assert np.array_equal(MinimalPerfectHash(WORDS, seed=drawn.seed).many(WORDS), drawn.many(WORDS))


@pytest.mark.parametrize("size", [1, 16, 17, 100, 5000])
def test_other_keys_get_some_position(size):
    assert MinimalPerfectHash(range(size)).many(np.arange(-100_000, 0)).max() < size


def test_no_keys():
    empty = MinimalPerfectHash([])
    assert (len(empty), empty.bits_per_key, empty.many([]).tolist()) == (0, 0.0, [])
    for lookup in empty, lambda key: empty.many([key]):
        with pytest.raises(KeyError):
            lookup(4)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ([4, 9, 4], "4"),
        (np.array([4, 9, 4]), "4"),
        ([1, 1.0], "1"),
        ([*WORDS, "word 77"], "'word 77'"),
        (np.full(200_000, 3), "3"),
    ],
)
def test_a_repeated_key_is_named(keys, named):
    with pytest.raises(ValueError, match=f"^the key {named} is repeated$"):
        MinimalPerfectHash(keys)


@pytest.mark.parametrize(
    ("keys", "family", "message"),
    [
        (range(5000), Constant(0), "Constant cannot separate the keys 0 and 1"),
        (["1.0.0.1", "1.0.0.2"], families.FirstByte(), "FirstByte cannot separate .*'1.0.0.2'"),
        ([-1, 2**64 - 1], families.Tabulation(), "Tabulation cannot separate"),
        ([1, 2], Constant(-3), "Constant returned -3"),
    ],
)
def test_a_family_that_cannot_do_it_is_named(keys, family, message):
    with pytest.raises(ValueError, match=message):
        MinimalPerfectHash(keys, family=family)


@pytest.mark.parametrize(
    ("family", "keys"),
    [
        (families.Identity(), np.arange(50_000) << 32),
        (families.MultiplyShift(), np.arange(50_000)),
        (families.BitMatrix(), np.arange(50_000)),
        (families.Polynomial(), WORDS),
        (families.IPTuple(), [ipaddress.ip_address(i << 8) for i in range(2000)]),
        (families.AnyKey(), [frozenset([i]) for i in range(2000)]),
        (Crc(), WORDS),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_family_has_only_to_separate_the_keys(family, keys):
    perfect = MinimalPerfectHash(keys, family=family)
    assert_perfect(perfect, keys)
    assert perfect.family is family and perfect.bits_per_key < (2.5 if len(keys) > 2000 else 3.5)


def test_draws_are_joined_until_they_separate_the_keys():
    keys = np.arange(3000)
    perfect = MinimalPerfectHash(keys, family=Narrow(12))
    assert_perfect(pickle.loads(pickle.dumps(perfect)), keys)


def test_keys_chosen_to_fill_one_bucket():
    keys = [word for word in range(60_000) if reference.mix(word) % 2**32 < 2**27]
    perfect = MinimalPerfectHash(keys, family=families.Identity())
    assert_perfect(perfect, keys)
    assert perfect.bits_per_key < 16


def test_words_that_outlast_the_levels_are_kept_whole(monkeypatch):
    monkeypatch.setattr(levels, "MOST_LEVELS", 1)
    perfect = MinimalPerfectHash(range(20_000))
    assert_perfect(perfect, range(20_000))
    assert perfect.bits_per_key > 3


def test_batches_of_every_form_give_the_answers_of_single_calls():
    keys = np.arange(0, 3000, 3)
    perfect = MinimalPerfectHash([*keys.tolist(), 2**64 - 1, -1])
    frozen = keys.copy()
    frozen.flags.writeable = False
    for batch in (
        *(frozen, keys[::-2], keys[:0], keys.astype(np.int32), keys.astype(">u8"), keys * 1.0),
        *(keys.tolist(), pd.Series(keys), np.array([3, 2**64 - 1, 6], np.uint64), np.array([-1])),
    ):
        assert perfect.many(batch).tolist() == [perfect(key) for key in batch]
    assert MinimalPerfectHash(np.array(WORDS))(WORDS[5]) == MinimalPerfectHash(WORDS)(WORDS[5])


def test_bad_arguments():
    perfect = MinimalPerfectHash([4])
    assert perfect(4) == 0
    for call in MinimalPerfectHash, perfect.many:
        with pytest.raises(TypeError, match="not one str"):
            call("keys")
        with pytest.raises(TypeError, match="ByValue takes"):
            call([[1]])
    with pytest.raises(ValueError, match="number of keys"):
        MinimalPerfectHash(range(10**18))
    with pytest.raises(TypeError, match="initialised again"):
        perfect.__init__(range(100))
    assert len(perfect) == 1


@pytest.mark.parametrize("size", [0, 1, 17, 2000])
def test_save_load_and_pickle(size, tmp_path):
    perfect = MinimalPerfectHash(WORDS[:size], seed=-(2**70))
    for again in [*reopened(perfect, tmp_path / "saved"), copy.copy(perfect)]:
        assert np.array_equal(again.many(WORDS[:size]), perfect.many(WORDS[:size]))
        assert (again.seed, again.nbytes, repr(again)) == (-(2**70), perfect.nbytes, repr(perfect))


def test_stored_ones_open_and_the_seed_still_builds_them():
    for perfect in (
        unihash.load(STORED / "perfect_hash.unihash"),
        pickle.loads((STORED / "perfect_hash.pickle").read_bytes()),
        MinimalPerfectHash(WORDS, seed=1),
    ):
        assert_perfect(perfect, WORDS)
        assert perfect.many(WORDS[:5]).tolist() == [566, 896, 1329, 1725, 1598]


@pytest.mark.parametrize(
    "changes",
    [
        {"size": 2001},
        {"draws": 0},
        {"levels": []},
        {"levels": [[2000, 0, 500]]},
        {"levels": [[2000, 1]]},
        {"levels": [[1, 1, 1]] * 33},
        {"spares__low_bits": 64},
        {"pilots": np.zeros(3, np.uint8)},
        {"last_words": np.zeros(1000, np.uint64)},
    ],
    ids=str,
)
def test_wrong_fields_are_damage(changes, tmp_path):
    MinimalPerfectHash(WORDS).save(tmp_path / "saved")
    reference.forge(tmp_path / "saved", **changes)
    with pytest.raises(FormatError, match="damaged"):
        unihash.load(tmp_path / "saved", mmap=True)


@pytest.mark.parametrize("fill", [0, 254, 255])
@pytest.mark.parametrize("name", ["pilots", "spares.highs", "spares.lows", "spares.samples"])
def test_damaged_arrays_still_give_positions_in_range(name, fill, tmp_path):
    MinimalPerfectHash(WORDS).save(tmp_path / "saved")
    array = reference.parse((tmp_path / "saved").read_bytes())[1][name]
    array.view(np.uint8)[:] = fill
    reference.forge(tmp_path / "saved", **{name: array})
    assert unihash.load(tmp_path / "saved", mmap=True).many(np.arange(50_000)).max() < len(WORDS)


def test_threads_build_and_look_up_at_once():
    keys = np.arange(100_000)
    shared = MinimalPerfectHash(keys)
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(
            lambda i: (MinimalPerfectHash(keys) if i % 2 else shared).many(keys), range(8)
        )
    assert all(np.array_equal(answer, shared.many(keys)) for answer in answers)


def test_ctrl_c_stops_a_build_and_spares_the_keys():
    keys = np.arange(10**7)
    with interrupted(0.06):
        MinimalPerfectHash(keys)
    assert np.array_equal(keys, np.arange(10**7))
