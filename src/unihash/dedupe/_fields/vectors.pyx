"""Records as sparse vectors, and the similarity of two.

A feature's weight is divided by the square root of its cell's total, so that a long description
does not drown a name, and multiplied by its column's weight. That is its squared coordinate. A
feature that stands in two cells takes the larger, and matches wherever the other record has it.

Records that differ only in one number are a series, such as the houses of a street. There the
numbers must agree, and so must the rest, however little it weighs. Nor do other records match by a
date or an amount alone, if their texts have nothing in common.
"""

import numpy as np

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from unihash._base.address cimport address_of

cdef double ABSENT_SHARE = 0.5  # of the weight of a cell that the other record lacks
cdef double CONTRADICTED = 0.2  # the factor for a pair that its numbers or its text speak against
cdef double LEAST_TEXT = 0.05
cdef double BELOW_ONE = 0.999  # 1 is for copies


cdef inline uint64_t bit_of(uint8_t column) noexcept nogil:
    return <uint64_t>1 << column % 64


def count_holders(const int64_t[::1] starts, const uint32_t[::1] features, size_t feature_count):
    """For each feature, the number of records that have it."""
    holders, lasts = np.zeros(feature_count, np.int64), np.full(feature_count, -1, np.int32)
    cdef int64_t[::1] counts = holders
    cdef int[::1] last = lasts
    cdef int64_t record, at
    with nogil:
        for record in range(starts.shape[0] - 1):
            for at in range(starts[record], starts[record + 1]):
                counts[features[at]] += last[features[at]] != record
                last[features[at]] = record
    return holders


@cython.final
cdef class FieldVectors:
    """`column_weights` has a row for the records before `split`, and one for the others."""

    def __cinit__(self, found, const double[:, ::1] column_weights not None, size_t split):
        cdef const int64_t[::1] starts = found.starts
        cdef const uint32_t[::1] features = found.numbers
        cdef const uint8_t[::1] columns = found.columns
        cdef const float[::1] weights = found.weights
        cdef const uint64_t[::1] number_bits = found.number_bits
        cdef const uint8_t[::1] in_series = found.in_series.view(np.uint8)
        cdef double light = found.light_cell
        self.count, self.feature_count, self.in_hand = starts.shape[0] - 1, weights.shape[0], -1
        self.arrays = [
            np.zeros(size + 1, f"V{itemsize}") for size, itemsize in [
                (self.count, sizeof(RecordVector)), (features.shape[0], sizeof(Coordinate)),
                (features.shape[0], 1), (self.feature_count, 4), (self.feature_count, 1),
            ]
        ] + [found.is_numeric]
        self.is_numeric = <const uint8_t*>address_of(found.is_numeric)
        self.records = <RecordVector*>address_of(self.arrays[0])
        self.coordinates = <Coordinate*>address_of(self.arrays[1])
        self.columns = <uint8_t*>address_of(self.arrays[2])
        self.held = <float*>address_of(self.arrays[3])
        self.held_columns = <uint8_t*>address_of(self.arrays[4])
        cdef int64_t[::1] places = np.full(self.feature_count, -1, np.int64)
        cdef uint64_t[2] filled = [0, 0]
        cdef size_t record
        with nogil:
            for record in range(self.count):
                _add_record(
                    self, record, starts[record + 1] - starts[record], &features[starts[record]],
                    &columns[starts[record]], &weights[0], &column_weights[record >= split, 0],
                    light, &places[0],
                )
                self.records[record].in_series = in_series[record]
                self.records[record].numbers = number_bits[record]
                filled[record >= split] |= self.records[record].filled
        self.comparable = filled[0] & filled[1] if split < self.count else filled[0]

    cdef void hold(self, Py_ssize_t record) noexcept nogil:
        cdef int64_t at
        if record == self.in_hand:
            return
        if self.in_hand >= 0:
            for at in range(self.records[self.in_hand].start, self.records[self.in_hand + 1].start):
                self.held[self.coordinates[at].feature] = 0
        for at in range(self.records[record].start, self.records[record + 1].start):
            self.held[self.coordinates[at].feature] = self.coordinates[at].value
            self.held_columns[self.coordinates[at].feature] = self.columns[at]
        self.in_hand = record

    cdef double similarity(self, size_t other) noexcept nogil:
        cdef const Coordinate* at = self.coordinates + self.records[other].start
        cdef const Coordinate* stop = self.coordinates + self.records[other + 1].start
        cdef float product = 0, second = 0
        while at + 1 < stop:
            product += self.held[at[0].feature] * at[0].value
            second += self.held[at[1].feature] * at[1].value
            at += 2
        product += second + (self.held[at.feature] * at.value if at < stop else 0)
        if not product:
            return 0
        cdef const RecordVector* ours = self.records + self.in_hand
        cdef const RecordVector* theirs = self.records + other
        cdef double cosine = min(self.discounted(other, product), BELOW_ONE)
        cdef bint numbers_differ = ours.numbers & ~theirs.numbers and theirs.numbers & ~ours.numbers
        if numbers_differ and (ours.in_series or theirs.in_series):
            return CONTRADICTED * cosine
        if ours.in_series and theirs.in_series:
            return min(cosine, self.without_numbers(other))
        if cosine > CONTRADICTED and self.without_numbers(other) < LEAST_TEXT:
            return CONTRADICTED * cosine
        return cosine

    cdef double without_numbers(self, size_t other) noexcept nogil:
        cdef double product = 0, ours = 0, theirs = 0, value
        cdef int64_t at
        for at in range(self.records[self.in_hand].start, self.records[self.in_hand + 1].start):
            if not self.is_numeric[self.coordinates[at].feature]:
                ours += self.coordinates[at].value * self.coordinates[at].value
        for at in range(self.records[other].start, self.records[other + 1].start):
            if not self.is_numeric[self.coordinates[at].feature]:
                value = self.coordinates[at].value
                theirs += value * value
                product += value * self.held[self.coordinates[at].feature]
        return product / sqrt(ours * theirs) if ours and theirs else 1

    cdef double discounted(self, size_t other, double product) noexcept nogil:
        """The cosine, where what is unmatched in a cell that the other lacks counts for less."""
        cdef RecordVector* ours = self.records + self.in_hand
        cdef RecordVector* theirs = self.records + other
        cdef uint64_t only_ours = ours.filled & ~theirs.filled & self.comparable
        cdef uint64_t only_theirs = theirs.filled & ~ours.filled & self.comparable
        cdef double our_rest = 0, their_rest = 0, value
        cdef int64_t at
        for at in range(ours.start, ours[1].start if only_ours else 0):
            value = self.coordinates[at].value
            our_rest += value * value if bit_of(self.columns[at]) & only_ours else 0
        for at in range(theirs.start, theirs[1].start if only_ours | only_theirs else 0):
            value = self.held[self.coordinates[at].feature]
            if value:
                if bit_of(self.held_columns[self.coordinates[at].feature]) & only_ours:
                    our_rest -= value * value
            elif bit_of(self.columns[at]) & only_theirs:
                their_rest += self.coordinates[at].value * self.coordinates[at].value
        our_rest, their_rest = (1 - ABSENT_SHARE) * our_rest, (1 - ABSENT_SHARE) * their_rest
        return product / sqrt((ours.total - our_rest) * (theirs.total - their_rest))

    def similarities(self, const int64_t[::1] first not None, const int64_t[::1] second not None):
        """That of each pair of records."""
        scores = np.empty(first.shape[0])
        cdef double[::1] out = scores
        cdef Py_ssize_t i
        with nogil:
            for i in range(first.shape[0]):
                self.hold(first[i])
                out[i] = self.similarity(second[i])
        return scores

    def agreement(self, const int64_t[::1] first not None, const int64_t[::1] second not None):
        """Two matrices, by pair and column: the weight of `first` there, and what `second` holds.

        Where only `first` has a cell, both are 0.
        """
        weights, matched = np.zeros((2, first.shape[0], 256))
        cdef double[:, ::1] weight_out = weights, matched_out = matched
        cdef uint64_t absent
        cdef double weight
        cdef int64_t i, at
        with nogil:
            for i in range(first.shape[0]):
                self.hold(second[i])
                absent = ~self.records[second[i]].filled & self.comparable
                for at in range(self.records[first[i]].start, self.records[first[i] + 1].start):
                    if not bit_of(self.columns[at]) & absent:
                        weight = self.coordinates[at].value * self.coordinates[at].value
                        weight_out[i, self.columns[at]] += weight
                        if self.held[self.coordinates[at].feature]:
                            matched_out[i, self.columns[at]] += weight
        return weights, matched

    def column_shares(self):
        """For each column, its share of a record's weight, summed over all records."""
        shares = np.zeros(256)
        cdef double[::1] out = shares
        cdef double value
        cdef int64_t record, at
        with nogil:
            for record in range(self.count):
                for at in range(self.records[record].start, self.records[record + 1].start):
                    value = self.coordinates[at].value
                    out[self.columns[at]] += value * value / self.records[record].total
        return shares


cdef void _add_record(
    FieldVectors vectors, size_t record, size_t size, const uint32_t* features,
    const uint8_t* columns, const float* weights, const double* column_weights, double light,
    int64_t* places,
) noexcept nogil:
    """`places` has, for each feature, where its coordinate was last written."""
    cdef RecordVector* made = vectors.records + record
    cdef int64_t at, end = made.start
    cdef size_t i, start = 0, stop
    cdef double total, scale
    while start < size:
        stop, total = start, 0
        while stop < size and columns[stop] == columns[start]:
            total += 0 if vectors.held[features[stop]] else weights[features[stop]]
            vectors.held[features[stop]] = 1  # so that a repeat within the cell counts once
            stop += 1
        scale = column_weights[columns[start]] / sqrt(max(total, light))
        made.filled |= bit_of(columns[start])
        for i in range(start, stop):
            vectors.held[features[i]], at = 0, places[features[i]]
            if at < made.start:
                at = places[features[i]] = end
                end += 1
            if weights[features[i]] * scale > vectors.coordinates[at].value:
                vectors.coordinates[at] = Coordinate(features[i], weights[features[i]] * scale)
                vectors.columns[at] = columns[i]
        start = stop
    for at in range(made.start, end):
        made.total += vectors.coordinates[at].value
        vectors.coordinates[at].value = sqrt(vectors.coordinates[at].value)
    made[1].start = end
