"""Feeds items to a sink.

What needs the GIL comes first, for a queue of items: preparing texts, and hashing the features that
are Python objects. Then the GIL is dropped, and the queue goes to the sink. Memory stays that of
the queue and of the longest text, however many features there are.
"""

from collections.abc import Mapping

import numpy as np

from unihash._base.checks import show, warn
from unihash._inputs.cells import unwrapped
from unihash._inputs.containers import is_sparse
from unihash._inputs.errors import in_row
from unihash._inputs.rows import SparseRow, read_features

cimport cython
from cpython.float cimport PyFloat_AsDouble
from libc.math cimport isfinite
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from unihash._base.address cimport address_of
from unihash._base.buffer cimport Buffer
from unihash._base.cpython cimport PyErr_CheckSignals
from unihash._inputs.column cimport Column, read_column
from unihash._text.normalization cimport Text, Utf8, prepare, spell
from unihash._text.shingle_hasher cimport ShingleHasher, Sink


cdef enum:
    MAX_HASHES = 1 << 15  # queued at once, which then stay in the second-level cache
    MAX_WORK = 1 << 20  # characters queued at once: some milliseconds
    WORK_PER_ITEM = 64
    SHORT_LIST = 256

cdef enum Kind:
    TEXT
    HASHES
    WEIGHTED

cdef struct Task:
    Kind kind
    bint ends_item
    Text text
    size_t count  # of hashes, which follow those of the tasks before


cdef double weight_of(object feature, object weight) except? -1:
    cdef double value
    try:
        value = PyFloat_AsDouble(weight)
    except TypeError:
        raise TypeError(
            f"the weight of {show(feature)} must be a number, not {show(weight)}"
        ) from None
    except OverflowError:
        value = float("inf")
    if not isfinite(value):
        raise ValueError(f"the weight of {show(feature)} must be finite, not {show(weight)}")
    return value


cdef bint is_weighted_pair(object feature) except -1:
    """Whether it looks like an item of a mapping from feature to weight."""
    if not isinstance(feature, tuple) or len(<tuple>feature) != 2:
        return False
    first, second = <tuple>feature
    if isinstance(second, (float, np.floating)):
        return not isinstance(first, (float, np.floating))  # or it is a point
    is_count = isinstance(second, (int, np.integer)) and not isinstance(second, bool)
    return is_count and isinstance(first, (str, bytes))


cdef bint are_weighted_pairs(list features) except -1:
    for feature in features:
        if not is_weighted_pair(feature):
            return False
    return True


@cython.final
cdef class _Queue:
    cdef ShingleHasher hasher
    cdef Sink sink
    cdef bint takes_weights, has_warned
    cdef Buffer tasks, hashes, weights, spelling
    cdef list texts  # keeps alive what the tasks point to
    cdef size_t task_count, hash_count, assigned_hashes, work

    def __cinit__(self, ShingleHasher hasher not None, Sink sink not None, bint takes_weights):
        self.hasher, self.sink, self.takes_weights = hasher, sink, takes_weights
        self.tasks, self.hashes, self.weights = Buffer(), Buffer(), Buffer()
        self.spelling = Buffer()
        self.texts = []

    cdef int put(self, object item) except -1:
        if isinstance(item, str):
            self.put_text(item)
        elif type(item) is list:
            self.put_list(<list>item)
        elif type(item) is dict or (isinstance(item, Mapping) and not is_sparse(item)):
            self.put_mapping(item)
        elif type(item) in (tuple, set, frozenset):
            self.put_list(list(item))
        else:
            self.put_container(item)
        if self.work >= MAX_WORK:
            self.flush()
        return 0

    cdef int put_text(self, object text) except -1:
        cdef Task* task = self.new_task(TEXT, True)
        self.texts.append(prepare(text, self.hasher.normalizes, &task.text))
        self.work += task.text.length
        return 0

    cdef int put_list(self, list features) except -1:
        cdef size_t most, count, done = 0
        if features and are_weighted_pairs(features):
            self.warn_of_pairs()
        while done < <size_t>len(features):  # a user's family may change the list
            most = min(len(features) - done, MAX_HASHES - self.hash_count)
            count = self.hasher.try_strs(features, done, most, self.room_for(most))
            if count:
                self.count_hashes(count, HASHES)
            else:
                self.put_feature(features[done], HASHES)
            done += count or 1
        self.new_task(HASHES, True)
        return 0

    cdef int put_iterable(self, object features) except -1:
        cdef bint is_empty = True, are_pairs = True
        for feature in features:
            is_empty, are_pairs = False, are_pairs and is_weighted_pair(feature)
            self.put_feature(feature, HASHES)
        if are_pairs and not is_empty:
            self.warn_of_pairs()
        self.new_task(HASHES, True)
        return 0

    cdef int warn_of_pairs(self) except -1:
        if self.takes_weights and not self.has_warned:
            self.has_warned = True
            warn(
                "each pair in this item is read as one feature: "
                "if they are features with their weights, pass dict(pairs)"
            )
        return 0

    cdef int put_mapping(self, object mapping) except -1:
        cdef double value
        if not self.takes_weights:
            raise TypeError("this sketch does not take weights: pass the mapping's keys() instead")
        for feature, weight in mapping.items():
            value = weight_of(feature, weight)
            self.weights.reserve((self.hash_count + 1) * sizeof(double))
            (<double*>self.weights.data)[self.hash_count] = value
            self.put_feature(feature, WEIGHTED)
        self.new_task(WEIGHTED, True)
        return 0

    cdef int put_container(self, object item) except -1:
        if type(item) is not Column and type(item) is not SparseRow:
            item = read_features(item)
        if type(item) is Column:
            return self.put_column(<Column>item, NULL)
        if type(item) is not SparseRow:
            return self.put_iterable(item)
        weights = np.ascontiguousarray(item.weights, np.float64)
        cdef const double* data = <const double*>address_of(weights)
        cdef Py_ssize_t i
        for i in range(len(weights)):
            if not isfinite(data[i]):
                weight_of(int(item.features[i]), data[i])
        return self.put_column(read_column(item.features), data if self.takes_weights else NULL)

    cdef int put_column(self, Column features, const double* weights) except -1:
        cdef Kind kind = WEIGHTED if weights else HASHES
        cdef size_t count, done = 0
        cdef double* room
        if features.objects is not None:
            return self.put_list(features.objects)
        while done < features.length:
            count = min(features.length - done, MAX_HASHES - self.hash_count)
            self.hasher.hash_column(features, done, count, self.room_for(count))
            if weights:
                room = <double*>self.weights.reserve((self.hash_count + count) * sizeof(double))
                memcpy(room + self.hash_count, weights + done, count * sizeof(double))
            self.count_hashes(count, kind)
            done += count
        self.new_task(kind, True)
        return 0

    cdef inline int put_feature(self, object feature, Kind kind) except -1:
        if not isinstance(feature, (str, int, tuple, float, bytes)):
            feature = unwrapped(feature)
        self.room_for(1)[0] = self.hasher.hash_feature(feature)
        return self.count_hashes(1, kind)

    cdef inline uint64_t* room_for(self, size_t count) except NULL:
        cdef void* hashes = self.hashes.reserve((self.hash_count + count) * sizeof(uint64_t))
        return <uint64_t*>hashes + self.hash_count

    cdef inline int count_hashes(self, size_t count, Kind kind) except -1:
        self.hash_count += count
        if self.hash_count == MAX_HASHES:
            self.new_task(kind, False)
            self.flush()
        return 0

    cdef Task* new_task(self, Kind kind, bint ends_item) except NULL:
        """A task at the end of the queue, with the hashes that no task has yet."""
        cdef Task* task = <Task*>self.tasks.reserve((self.task_count + 1) * sizeof(Task))
        task += self.task_count
        task.kind, task.ends_item = kind, ends_item
        task.count = self.hash_count - self.assigned_hashes
        self.assigned_hashes = self.hash_count
        self.task_count += 1
        self.work += WORK_PER_ITEM
        return task

    cdef int flush(self) except -1:
        if self.task_count:
            with nogil:
                self.run()
        self.task_count = self.hash_count = self.assigned_hashes = self.work = 0
        del self.texts[:]
        return PyErr_CheckSignals()

    cdef int run(self) except -1 nogil:
        cdef const Task* task
        cdef const double* weights
        cdef Utf8 spelt
        cdef size_t i, done = 0
        for i in range(self.task_count):
            task = <Task*>self.tasks.data + i
            if task.kind == TEXT:
                spell(task.text, self.hasher.normalizes, self.hasher.by_word, self.spelling, &spelt)
                self.hasher.hash_shingles(spelt, self.sink)
            elif task.count:
                weights = <double*>self.weights.data + done if task.kind == WEIGHTED else NULL
                self.sink.add(<uint64_t*>self.hashes.data + done, weights, task.count)
                done += task.count
            if task.ends_item:
                self.sink.finish()
        return 0


def feed(ShingleHasher hasher, list items not None, Sink sink, bint takes_weights, size_t start):
    """Gives `sink` the feature hashes of each item, in order. `items` may shrink meanwhile.

    An error names its item's row, counted from `start`.
    """
    cdef _Queue queue = _Queue(hasher, sink, takes_weights)
    cdef size_t done = 0
    try:
        for item in items:
            queue.put(item)
            done += 1
    except (TypeError, ValueError) as error:
        in_row(error, start + done)
        raise
    queue.flush()


def feed_one(ShingleHasher hasher not None, item, Sink sink not None, bint takes_weights):
    """The same for one item. A short list of plain strings needs no queue."""
    cdef uint64_t[SHORT_LIST] hashes
    cdef size_t count = len(<list>item) if type(item) is list else 0
    if 0 < count <= SHORT_LIST and hasher.try_strs(<list>item, 0, count, hashes) == count:
        sink.add(hashes, NULL, count)
        sink.finish()
    else:
        feed(hasher, [item], sink, takes_weights, 0)
