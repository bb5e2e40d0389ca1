/* Reads ints and strings in place: a call into the interpreter costs a fifth of a lookup. */
#ifndef UNIHASH_UNBOX_H
#define UNIHASH_UNBOX_H

#include <Python.h>
#include <stdint.h>

/* Whether this Python lays ints out in a way that uh_int64_of has been tested with. */
#define UH_READS_DIGITS (PYLONG_BITS_IN_DIGIT == 30 && PY_VERSION_HEX < 0x03100000)

/* Whether `number`, which must be an int, fits an int64; if so, stores it in `out`. */
static inline int uh_int64_of(PyObject *number, int64_t *out) {
#if UH_READS_DIGITS
#if PY_VERSION_HEX < 0x030C0000
    const digit *digits = ((PyLongObject *)number)->ob_digit;
    int negative = Py_SIZE(number) < 0;
    size_t count = (size_t)Py_ABS(Py_SIZE(number));
#else
    const digit *digits = ((PyLongObject *)number)->long_value.ob_digit;
    uintptr_t tag = ((PyLongObject *)number)->long_value.lv_tag;
    int negative = (tag & _PyLong_SIGN_MASK) == 2;
    size_t count = tag >> _PyLong_NON_SIZE_BITS;
#endif
    if (count < 3 || (count == 3 && digits[2] < 8)) {
        int64_t size = count ? digits[0] : 0;
        if (count > 1) /* no branch between two digits and three, which random words mix */
            size |= (int64_t)digits[1] << 30 | (int64_t)(digits[count - 1] * (count - 2)) << 60;
        *out = negative ? -size : size;
        return 1;
    }
#endif
    int overflow;
    *out = PyLong_AsLongLongAndOverflow(number, &overflow);
    return !overflow;
}

/* hash() of an exact str. */
static inline Py_hash_t uh_str_hash(PyObject *text) {
    Py_hash_t cached = ((PyASCIIObject *)text)->hash;
    return cached != -1 ? cached : PyObject_Hash(text);
}

/* Whether two objects are one, or are equal and both exactly str or int64. It runs no Python code. */
static inline int uh_plainly_equal(PyObject *one, PyObject *other) {
    if (one == other)
        return 1;
    if (Py_TYPE(one) != Py_TYPE(other))
        return 0;
    if (PyUnicode_CheckExact(one)) {
        Py_ssize_t length = PyUnicode_GET_LENGTH(one);
        return PyUnicode_IS_COMPACT(one) && PyUnicode_IS_COMPACT(other) &&
               length == PyUnicode_GET_LENGTH(other) &&
               PyUnicode_KIND(one) == PyUnicode_KIND(other) &&
               !memcmp(PyUnicode_DATA(one), PyUnicode_DATA(other), length * PyUnicode_KIND(one));
    }
    int64_t first, second;
    return PyLong_CheckExact(one) && uh_int64_of(one, &first) && uh_int64_of(other, &second) &&
           first == second;
}

#endif
