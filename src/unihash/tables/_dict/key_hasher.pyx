"""From a key to the 32-bit hashes by which a scheme places it."""

from unihash._base.seeds import resolve_seed
from unihash._hashing.builtin import has_independent_bits
from unihash._hashing.function import draw_compiled
from unihash.families import AnyKey
from unihash.tables._growth import draw_choice, seed_for

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from unihash._base.address cimport address_of
from unihash._base.arithmetic cimport mix
from unihash._base.unbox cimport str_hash
from unihash._hashing.function cimport HashFunction, is_outside_domain
from unihash._hashing.tabulated cimport TabulatedFunction
from unihash.tables._dict.scheme cimport MAX_HASHES

cdef size_t hashers_made = 0


@cython.final
@cython.no_gc_clear
cdef class TableOptions:
    """What one table was made with. Its copies have the same."""

    @property
    def seed(self):
        if self.known_seed is None:
            drawn = resolve_seed(None)
            if self.known_seed is None:  # or another thread was faster
                self.known_seed = drawn
        return self.known_seed


cdef TableOptions new_options(object config, object family, object seed):
    cdef TableOptions options = TableOptions.__new__(TableOptions)
    options.config, options.family, options.known_seed = config, family, seed
    return options


@cython.final
@cython.no_gc_clear
cdef class KeyHasher:
    """The functions of one draw.

    In general each hash comes from a function drawn for this number of buckets, and one more from
    `hash()` supplies the tags. Where the family has a 64-bit hash of independent bits, each half of
    it is one hash. Those serve at every size, so the table grows without hashing its keys again.
    """

    def __cinit__(self, TableOptions options not None, size_t buckets, size_t draw):
        global hashers_made
        self.serial = hashers_made = hashers_made + 1
        self.options, self.buckets, self.draw = options, buckets, draw
        family, seed, ranges = options.family, options.seed, options.config.ranges(buckets)
        self.scaled = has_independent_bits(family)
        self.takes_any_key = self.scaled and AnyKey in type(family).__mro__
        if self.scaled:
            ranges = [2**64] * ((len(ranges) + 1) // 2)
        self.width = 2 * len(ranges) if self.scaled else len(ranges) + 1
        self.functions = tuple([
            draw_choice(family, size, seed, draw, i) if i < options.config.spec.choices
            else draw_compiled(family, size, seed_for(seed, draw, i))
            for i, size in enumerate(ranges)
        ])
        self.first = self.functions[0]
        self.of_one_class = all([type(each) is type(self.first) for each in self.functions])
        if self.takes_any_key and self.width == 2:
            self.any_key = &(<TabulatedFunction?>self.first).tables

    cdef void expect(self, size_t keys) noexcept:
        for function in self.functions:
            (<HashFunction>function).expect(keys)


cdef int hash_by_each(KeyHasher hasher, object key, uint32_t* hashes) except -1:
    cdef uint64_t answers[MAX_HASHES]
    cdef size_t i, width = hasher.width
    if not hasher.scaled:
        hashes[width - 1] = <uint32_t>mix(str_hash(key) if type(key) is str else hash(key))
    elif not hasher.takes_any_key:
        hash(key)  # as in `hash_key`
    if hasher.of_one_class:
        hasher.first.hash_by_each(key, hasher.functions, answers)
    else:
        HashFunction.hash_by_each(hasher.first, key, hasher.functions, answers)
    if hasher.scaled:
        for i in range(width // 2):
            split(answers[i], hashes + 2 * i)
    else:
        for i in range(width - 1):
            hashes[i] = <uint32_t>answers[i]
    return 0


cdef bint hash_by_user(KeyHasher hasher, list keys, uint32_t* hashes) except -1:
    cdef size_t i, choice, width = hasher.width
    cdef const uint64_t* answers
    for choice in range(width - 1):  # a user's family is never scaled
        many = (<HashFunction>hasher.functions[choice]).user_many
        if many is None or (buckets := many(keys)) is None:
            return False
        answers = <const uint64_t*>address_of(buckets)
        for i in range(<size_t>len(keys)):
            hashes[i * width + choice] = <uint32_t>answers[i]
    for i in range(<size_t>len(keys)):
        hashes[i * width + width - 1] = <uint32_t>mix(hash(keys[i]))
    return True


cdef extern from *:
    """
    #define uh_raise_again() (-1)
    """
    int raise_again "uh_raise_again"() except -1


cdef int pass_over_refusal(KeyHasher hasher, object key, bint storing) except -1:
    """Clears the error that is set, if it only means that the key is outside the domain."""
    try:
        raise_again()
    except (TypeError, ValueError) as error:
        if storing or hasher.takes_any_key or not is_outside_domain(error, key):
            raise
    return 0
