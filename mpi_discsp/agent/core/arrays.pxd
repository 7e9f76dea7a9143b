# The compiled form of `arrays.py`, which states the contracts. What hot loops call is inline.

cimport cython
from libc.string cimport memcpy, memmove

from mpi_discsp.agent.core.checks cimport check


@cython.final
cdef class Arena:
    cdef list _arrays

    cdef void* _hold(self, object array) except? NULL
    cdef int* ints(self, object array) except? NULL
    cdef long* longs(self, object array) except? NULL
    cdef double* floats(self, object array) except? NULL
    cdef int* new_ints(self, long size, long fill) except? NULL
    cdef long* new_longs(self, long size, long fill) except? NULL


@cython.final
cdef class Vec:
    cdef readonly long size
    cdef long* data
    cdef long _capacity
    cdef object _array

    cdef int _grow(self, long extra) except -1
    cpdef grow_to(self, long size, long item)
    cpdef push_array(self, object items)
    cpdef load(self, object items)
    cpdef drop_front(self, long count)
    cpdef window(self, long start, long stop)
    cpdef to_array(self)
    cpdef sort(self)

    cdef inline long at(self, long index) noexcept:
        check(0 <= index < self.size)
        return self.data[index]

    cdef inline void set(self, long index, long item) noexcept:
        check(0 <= index < self.size)
        self.data[index] = item

    cdef inline long last(self) noexcept:
        return self.at(self.size - 1)

    cdef inline int push(self, long item) except -1:
        if self.size == self._capacity:
            self._grow(1)
        self.data[self.size] = item
        self.size += 1
        return 0

    cdef inline long pop(self) noexcept:
        check(self.size > 0)
        self.size -= 1
        return self.data[self.size]

    cdef inline void clear(self) noexcept:
        self.size = 0

    cdef inline void truncate(self, long size) noexcept:
        check(0 <= size <= self.size)
        self.size = size

    cdef inline int reserve(self, long extra) except -1:
        return self._grow(extra) if self.size + extra > self._capacity else 0

    cdef inline int extend(self, long* items, long start, long stop) except -1:
        check(start <= stop and (start == stop or items != self.data))
        self.reserve(stop - start)
        cdef long* target = self.data + self.size
        cdef long index
        for index in range(stop - start):
            target[index] = items[start + index]
        self.size += stop - start
        return 0

    cdef inline int push_range(self, Vec other, long start, long stop) except -1:
        check(0 <= start <= stop <= other.size)
        return self.extend(other.data, start, stop)

    cdef inline int push_all(self, Vec other) except -1:
        return self.extend(other.data, 0, other.size)

    cdef inline void shift(self, long start, long stop, long distance) noexcept:
        check(0 <= min(start, start + distance) and max(stop, stop + distance) <= self.size)
        memmove(self.data + start + distance, self.data + start, (stop - start) * sizeof(long))

    cdef inline long count_up_to(self, long start, long stop, long item) noexcept:
        cdef long first = start, middle
        while first < stop:
            middle = (first + stop) >> 1
            if self.at(middle) <= item:
                first = middle + 1
            else:
                stop = middle
        return first - start

    cdef inline long open_section(self) except -1:
        self.push(0)
        return self.size

    cdef inline void close_section(self, long start) noexcept:
        self.set(start - 1, self.size - start)


@cython.final
cdef class Reader:
    cdef long* _position
    cdef long* _stop
    cdef object _array

    cpdef load(self, object array)
    cpdef to_array(self)

    cdef inline void open(self, long* words, long start, long stop) noexcept:
        check(start <= stop)
        self._position = words + start
        self._stop = words + stop

    cdef inline void open_vec(self, Vec vec, long start) noexcept:
        self.open(vec.data, start, vec.size)

    cdef inline long remaining(self) noexcept:
        return self._stop - self._position

    cdef inline long peek(self) noexcept:
        check(self.remaining() > 0)
        return self._position[0]

    cdef inline long next(self) noexcept:
        return self.take(1)[0]

    cdef inline long* take(self, long count) noexcept:
        check(0 <= count <= self.remaining())
        self._position += count
        return self._position - count

    cdef inline void split(self, long count, Reader part) noexcept:
        part.open(self.take(count), 0, count)

    cdef inline void section(self, Reader part) noexcept:
        self.split(self.next(), part)

    cdef inline int copy_to(self, Vec out) except -1:
        return out.extend(self._position, 0, self.remaining())


cdef class RecordArray:
    cdef readonly long size
    cdef char* _data
    cdef long _capacity
    cdef long _width  # Each subclass sets this to the size of its struct.

    cdef int _reserve(self, long size) except -1
    cdef int grow_to(self, long size) except -1
    cdef int write(self, Vec out) except -1
    cdef int read(self, Reader reader) except -1
    cpdef to_array(self)
    cpdef load(self, object words)

    @cython.final
    cdef inline void* _at(self, long index, long width) noexcept:
        check(0 <= index < self.size and width == self._width)
        return self._data + index * width

    @cython.final
    cdef inline void* _push(self, long width) except NULL:
        if self.size == self._capacity:
            self._reserve(self.size + 1)
        self.size += 1
        return self._at(self.size - 1, width)

    @cython.final
    cdef inline void truncate(self, long size) noexcept:
        check(0 <= size <= self.size)
        self.size = size


# One list within the pool, counted in records.
cdef struct Span:
    long start
    int size
    int capacity


cdef class RecordLists:
    cdef Span* _spans
    cdef long _keys
    cdef long _key_capacity
    cdef char* _pool
    cdef long _used
    cdef long _capacity

    cdef int _make_room(self, long key, long width) except -1
    cdef void clear(self) noexcept

    @cython.final
    cdef inline long count(self, long key) noexcept:
        check(key >= 0)
        return self._spans[key].size if key < self._keys else 0

    @cython.final
    cdef inline void* _at(self, long key, long index, long width) noexcept:
        check(0 <= index < self.count(key))
        return self._pool + (self._spans[key].start + index) * width

    @cython.final
    cdef inline void* _push(self, long key, long width) except NULL:
        if key >= self._keys or self._spans[key].size == self._spans[key].capacity:
            self._make_room(key, width)
        self._spans[key].size += 1
        return self._at(key, self._spans[key].size - 1, width)

    @cython.final
    cdef inline void _remove(self, long key, long index, long width) noexcept:
        cdef long last = self.count(key) - 1
        if index != last:
            memcpy(self._at(key, index, width), self._at(key, last, width), width)
        self._spans[key].size = last
