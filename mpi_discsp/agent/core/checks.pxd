# C's own assertion, for the inline functions that cannot raise. The checked build aborts where one
# fails, and the release build leaves it out.

cdef extern from "<assert.h>":
    void check "assert"(bint condition) noexcept nogil
