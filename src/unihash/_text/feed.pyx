# optimize: 2
"""Feeds items to a sink.

What needs the GIL comes first, for a queue of items: preparing texts, and hashing the features that
are Python objects. Then the GIL is dropped, and the queue goes to the sink. Memory stays that of
the queue and of the longest text, however many features there are.
"""

from collections.abc import Mapping

import numpy as np

from unihash._base.checks import show
from unihash._inputs.batches import as_batch

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AsDouble
from libc.math cimport isfinite
from libc.stdint cimport uint64_t

from unihash._base.buffer cimport Buffer
from unihash._text.normalization cimport Text, Utf8, prepare, spell
from unihash._text.shingle_hasher cimport ShingleHasher, Sink


cdef enum:
    MAX_HASHES = 1 << 15  # queued at once, which then stay in the second-level cache
    MAX_WORK = 1 << 20  # characters queued at once: some milliseconds
    WORK_PER_ITEM = 64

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


@cython.final
cdef class _Queue:
    cdef ShingleHasher hasher
    cdef Sink sink
    cdef bint takes_weights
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
        elif isinstance(item, Mapping):
            self.put_mapping(item)
        elif isinstance(item, np.ndarray):
            self.put_array(as_batch(item, "an array of features"))
        else:
            self.put_iterable(item)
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

    cdef int put_iterable(self, object item) except -1:
        try:
            if isinstance(item, (bytes, bytearray)):
                raise TypeError
            features = iter(item)
        except TypeError:
            raise TypeError(
                "an item must be a str or an iterable of features, "
                f"not {type(item).__name__} {show(item)}"
            ) from None
        for feature in features:
            self.put_feature(feature, HASHES)
        self.new_task(HASHES, True)
        return 0

    cdef int put_mapping(self, object mapping) except -1:
        cdef double value
        if not self.takes_weights:
            raise TypeError("this sketch takes sets, and no weights: pass the mapping's keys()")
        for feature, weight in mapping.items():
            value = weight_of(feature, weight)
            self.weights.reserve((self.hash_count + 1) * sizeof(double))
            (<double*>self.weights.data)[self.hash_count] = value
            self.put_feature(feature, WEIGHTED)
        self.new_task(WEIGHTED, True)
        return 0

    cdef int put_array(self, object batch) except -1:
        if isinstance(batch, list) or len(batch) == 0:
            return self.put_list(list(batch))
        cdef const uint64_t[::1] ints = batch.view(np.uint64)
        cdef bint is_signed = batch.dtype.kind == "i"
        self.flush()
        with nogil:
            self.hasher.hash_ints(&ints[0], ints.shape[0], is_signed, self.sink)
            self.sink.finish()
        return 0

    cdef inline int put_feature(self, object feature, Kind kind) except -1:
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


def feed(ShingleHasher hasher, list items not None, Sink sink, bint takes_weights=True):
    """Gives `sink` the feature hashes of each item, in order. `items` may shrink meanwhile."""
    cdef _Queue queue = _Queue(hasher, sink, takes_weights)
    for item in items:
        queue.put(item)
    queue.flush()
