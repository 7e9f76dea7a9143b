# The inline form of `events.py`, which documents each function.

cimport mpi_discsp.agent.core.packing as packing


cdef inline long event(long time, long task, bint starts) noexcept:
    return packing.pair(time, packing.flagged(task, starts))


cdef inline long time(long event) noexcept:
    return packing.high(event)


cdef inline long load_change(long event, long* demands) noexcept:
    cdef long demand = demands[packing.unflagged(packing.low(event))]
    return demand if packing.flag(event) else -demand
