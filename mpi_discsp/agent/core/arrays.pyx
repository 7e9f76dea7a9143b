# cython: language_level=3
"""The compiled form of `arrays.py`, which states the contracts."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memmove, memset

from numpy import ascontiguousarray, empty, float64, int32, int64

Ints = Longs = Floats = memoryview
cdef object NOTHING = empty(0, int64)

cdef enum:
    INSERTION_SORT_LIMIT = 24
    QUICKSORT_LIMIT = 384  # Beyond this, NumPy's vectorised sort is worth the cost of calling it.


cdef void* _address(object array) except? NULL:
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_SIMPLE)
    cdef void* address = buffer.buf
    PyBuffer_Release(&buffer)
    return address


cdef void* _resized(void* block, long size) except NULL:
    block = realloc(block, size)
    if block == NULL:
        raise MemoryError()
    return block


cdef class Arena:
    def __cinit__(self):
        self._arrays = []

    cdef void* _hold(self, object array) except? NULL:
        self._arrays.append(array)
        return _address(array)

    cdef int* ints(self, object array) except? NULL:
        return <int*>self._hold(ascontiguousarray(array, int32))

    cdef long* longs(self, object array) except? NULL:
        return <long*>self._hold(ascontiguousarray(array, int64))

    cdef double* floats(self, object array) except? NULL:
        return <double*>self._hold(ascontiguousarray(array, float64))

    cdef int* new_ints(self, long size, long fill) except? NULL:
        cdef int* items = <int*>self._hold(empty(size, int32))
        for index in range(size):
            items[index] = fill
        return items

    cdef long* new_longs(self, long size, long fill) except? NULL:
        cdef long* items = <long*>self._hold(empty(size, int64))
        for index in range(size):
            items[index] = fill
        return items


cdef class Vec:
    def __cinit__(self):
        self._array = NOTHING

    cdef int _grow(self, long extra) except -1:
        cdef long capacity = max(32, self.size + extra, 2 * self._capacity)
        array = empty(capacity, int64)
        cdef long* data = <long*>_address(array)
        if self.size:
            memcpy(data, self.data, self.size * sizeof(long))
        self.data = data
        self._array = array
        self._capacity = capacity
        return 0

    cpdef grow_to(self, long size, long item):
        if size > self.size:
            self.reserve(size - self.size)
            for index in range(self.size, size):
                self.data[index] = item
            self.size = size

    cpdef push_array(self, object items):
        self.reserve(len(items))
        self._array[self.size : self.size + len(items)] = items
        self.size += len(items)

    cpdef load(self, object items):
        self.clear()
        self.push_array(items)

    cpdef drop_front(self, long count):
        check(0 <= count <= self.size)
        if count:
            self.size -= count
            memmove(self.data, self.data + count, self.size * sizeof(long))

    cpdef window(self, long start, long stop):
        return self._array[start:stop]

    cpdef to_array(self):
        return self._array[: self.size].copy()

    cpdef sort(self):
        if self.size > QUICKSORT_LIMIT:
            self._array[: self.size].sort()
        else:
            _quicksort(self.data, 0, self.size)


cdef void _quicksort(long* items, long start, long stop) noexcept:
    while stop - start > INSERTION_SORT_LIMIT:
        pivot = items[(start + stop) // 2]
        left = start
        right = stop - 1
        while left <= right:
            while items[left] < pivot:
                left += 1
            while items[right] > pivot:
                right -= 1
            if left <= right:
                items[left], items[right] = items[right], items[left]
                left += 1
                right -= 1
        _quicksort(items, start, right + 1)
        start = left
    for index in range(start + 1, stop):
        item = items[index]
        hole = index
        while hole > start and items[hole - 1] > item:
            items[hole] = items[hole - 1]
            hole -= 1
        items[hole] = item


cdef class Reader:
    cpdef load(self, object array):
        self._array = ascontiguousarray(array, int64)
        self.open(<long*>_address(self._array), 0, self._array.size)

    cpdef to_array(self):
        array = empty(self.remaining(), int64)
        if self.remaining():
            memcpy(_address(array), self._position, self.remaining() * sizeof(long))
        return array


cdef class RecordArray:
    def __dealloc__(self):
        free(self._data)

    cdef int _reserve(self, long size) except -1:
        cdef long capacity = max(16, size, 2 * self._capacity)
        if size > self._capacity:
            self._data = <char*>_resized(self._data, capacity * self._width)
            self._capacity = capacity
        return 0

    cdef int grow_to(self, long size) except -1:
        if size > self.size:
            self._reserve(size)
            memset(self._data + self.size * self._width, 0, (size - self.size) * self._width)
            self.size = size
        return 0

    cdef int write(self, Vec out) except -1:
        return out.extend(<long*>self._data, 0, self.size * self._width // sizeof(long))

    cdef int read(self, Reader reader) except -1:
        cdef long size = reader.remaining() * sizeof(long)
        check(size % self._width == 0)
        self._reserve(size // self._width)
        self.size = size // self._width
        if size:
            memcpy(self._data, reader.take(reader.remaining()), size)
        return 0

    cpdef to_array(self):
        cdef Vec words = Vec()
        self.write(words)
        return words.window(0, words.size).reshape(-1, self._width // sizeof(long))

    cpdef load(self, object words):
        cdef Reader reader = Reader()
        reader.load(words)
        self.read(reader)


cdef class RecordLists:
    """All lists share one pool. One that outgrows its room moves to the end of the pool."""

    def __dealloc__(self):
        free(self._spans)
        free(self._pool)

    cdef int _make_room(self, long key, long width) except -1:
        cdef long capacity
        if key >= self._key_capacity:
            capacity = max(64, key + 1, 2 * self._key_capacity)
            self._spans = <Span*>_resized(self._spans, capacity * sizeof(Span))
            self._key_capacity = capacity
        if key >= self._keys:
            memset(self._spans + self._keys, 0, (key + 1 - self._keys) * sizeof(Span))
            self._keys = key + 1
        cdef Span* span = self._spans + key
        cdef long room = max(2, 2 * <long>span.size)
        if self._used + room > self._capacity:
            capacity = max(64, self._used + room, 2 * self._capacity)
            self._pool = <char*>_resized(self._pool, capacity * width)
            self._capacity = capacity
        memcpy(self._pool + self._used * width, self._pool + span.start * width, span.size * width)
        span.start = self._used
        span.capacity = room
        self._used += room
        return 0

    cdef void clear(self) noexcept:
        self._keys = 0
        self._used = 0
