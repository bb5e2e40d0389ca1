"""The parts of Python's C API that many modules use.

Cython's own `cpython` package declares them too, but reading it takes a sixth of Cython's time.
"""

cdef extern from "Python.h":
    ctypedef struct PyObject:
        void* ob_type

    ctypedef int (*visitproc)(PyObject*, void*) noexcept
    ctypedef int (*traverseproc)(PyObject*, visitproc, void*) noexcept
    ctypedef int (*inquiry)(PyObject*) noexcept
    ctypedef int (*initproc)(object, object, PyObject*) except -1

    ctypedef struct PyTypeObject:
        const char* tp_name
        void* tp_hash
        traverseproc tp_traverse
        inquiry tp_clear
        initproc tp_init

    enum:
        Py_EQ

    PyTypeObject* Py_TYPE(object value)
    void Py_INCREF(object value)
    void Py_DECREF(object value)
    void Py_XDECREF(PyObject* value)
    int PyErr_CheckSignals() except -1
    unsigned long long low_word_of "PyLong_AsUnsignedLongLongMask"(object number) except? -1
    bint PyIndex_Check(object value)
    bint PyObject_RichCompareBool(object left, object right, int operator) except -1

    char* PyBytes_AS_STRING(object data)
    Py_ssize_t PyBytes_GET_SIZE(object data)
    PyObject* PyList_GET_ITEM(object members, Py_ssize_t index)
    PyObject* PyTuple_GET_ITEM(object members, Py_ssize_t index)
    Py_ssize_t PyTuple_GET_SIZE(object members)
    str PyUnicode_DecodeUTF8(const char* data, Py_ssize_t size, const char* errors)
    list PyList_New(Py_ssize_t length)
    void PyList_SET_ITEM(object members, Py_ssize_t index, object stolen)
