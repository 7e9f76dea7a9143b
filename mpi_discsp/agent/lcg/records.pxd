# The compiled form of `records.py`, which documents each field.

cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport RecordArray, RecordLists, Vec
from mpi_discsp.agent.core.checks cimport check
from mpi_discsp.agent.lcg.literals cimport Lit, Origin, VarView


cdef struct ViewState:
    int lower
    int latest


@cython.final
cdef class Bounds(RecordArray):
    cdef inline ViewState* at(self, long index) noexcept:
        return <ViewState*>self._at(index, sizeof(ViewState))

    cdef inline ViewState* push(self) except NULL:
        return <ViewState*>self._push(sizeof(ViewState))

    cdef inline long lower(self, VarView view) noexcept:
        return self.at(view).lower

    cdef inline long upper(self, VarView view) noexcept:
        return -self.lower(lit.opposite(view))

    cdef inline bint is_fixed(self, VarView view) noexcept:
        return self.lower(view) == self.upper(view)

    cdef inline bint is_true(self, Lit literal) noexcept:
        return self.lower(lit.view(literal)) >= lit.bound(literal)

    cdef inline bint is_false(self, Lit literal) noexcept:
        return self.upper(lit.view(literal)) < lit.bound(literal)


cdef struct TrailEntry:
    Lit literal
    Origin origin
    long reason_start
    long reason_stop
    int level
    int previous_bound
    int previous_position
    bint by_arc


@cython.final
cdef class TrailEntries(RecordArray):
    cdef inline TrailEntry* at(self, long index) noexcept:
        return <TrailEntry*>self._at(index, sizeof(TrailEntry))

    cdef inline TrailEntry* push(self) except NULL:
        return <TrailEntry*>self._push(sizeof(TrailEntry))


cdef struct Variable:
    int role
    int parent
    int ordinal
    int value
    int phase
    int atom


@cython.final
cdef class VariableRecords(RecordArray):
    cdef inline Variable* at(self, long index) noexcept:
        return <Variable*>self._at(index, sizeof(Variable))

    cdef inline Variable* push(self) except NULL:
        return <Variable*>self._push(sizeof(Variable))


cdef struct Usage:
    int first_equality
    bint bounded
    bint listed
    bint exclusive
    bint by_value
    bint is_cost


@cython.final
cdef class Usages(RecordArray):
    cdef inline Usage* at(self, long index) noexcept:
        return <Usage*>self._at(index, sizeof(Usage))

    cdef inline Usage* push(self) except NULL:
        return <Usage*>self._push(sizeof(Usage))


cdef struct Watch:
    Lit blocker
    int threshold
    unsigned int clause


@cython.final
cdef class WatchLists(RecordLists):
    cdef inline Watch* at(self, long key, long index) noexcept:
        return <Watch*>self._at(key, index, sizeof(Watch))

    cdef inline Watch* push(self, long key) except NULL:
        return <Watch*>self._push(key, sizeof(Watch))

    cdef inline void remove(self, long key, long index) noexcept:
        self._remove(key, index, sizeof(Watch))


cdef struct Arc:
    Lit condition
    Origin origin
    long gap
    int source
    int target


@cython.final
cdef class ArcLists(RecordLists):
    cdef inline Arc* at(self, long key, long index) noexcept:
        return <Arc*>self._at(key, index, sizeof(Arc))

    cdef inline Arc* push(self, long key) except NULL:
        return <Arc*>self._push(key, sizeof(Arc))


cdef struct Subscription:
    int propagator


@cython.final
cdef class SubscriptionLists(RecordLists):
    cdef inline Subscription* at(self, long key, long index) noexcept:
        return <Subscription*>self._at(key, index, sizeof(Subscription))

    cdef inline Subscription* push(self, long key) except NULL:
        return <Subscription*>self._push(key, sizeof(Subscription))


cdef struct ClauseHeader:
    Origin origin
    long last_used
    int size
    int lbd


cdef enum:
    HEADER_WORDS = 3


@cython.final
cdef class ClauseArena:
    cdef readonly Vec words

    cdef long add(self, Lit* literals, long size) except -1

    cdef inline ClauseHeader* header(self, long clause) noexcept:
        check(0 <= clause <= self.words.size - HEADER_WORDS)
        return <ClauseHeader*>(self.words.data + clause)

    cdef inline Lit* literals(self, long clause) noexcept:
        return <Lit*>(self.header(clause) + 1)

    cdef inline long after(self, long clause) noexcept:
        return clause + HEADER_WORDS + self.header(clause).size
