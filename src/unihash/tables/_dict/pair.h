/* Uses the tuple of an item again, as dict's iterator does. That halves the time of a loop. */
#ifndef UNIHASH_PAIR_H
#define UNIHASH_PAIR_H

#include <Python.h>

/* Puts new members into `pair`, if it is held only by its iterator and by the caller of this. */
static inline int uh_refill_pair(PyObject *pair, PyObject *first, PyObject *second) {
#if PY_VERSION_HEX < 0x03100000 && !defined(Py_GIL_DISABLED)
    if (Py_REFCNT(pair) != 2)
        return 0;
    PyObject **members = ((PyTupleObject *)pair)->ob_item;
    PyObject *old_first = members[0], *old_second = members[1];
    members[0] = Py_NewRef(first), members[1] = Py_NewRef(second);
#if PY_VERSION_HEX >= 0x030E0000
    ((PyTupleObject *)pair)->ob_hash = -1;
#endif
    /* The collector stops tracking a tuple of members that cannot form a cycle. */
    if ((PyType_IS_GC(Py_TYPE(first)) || PyType_IS_GC(Py_TYPE(second))) &&
        !PyObject_GC_IsTracked(pair))
        PyObject_GC_Track(pair);
    Py_DECREF(old_first);
    Py_DECREF(old_second);
    return 1;
#else
    return 0;
#endif
}

#endif
