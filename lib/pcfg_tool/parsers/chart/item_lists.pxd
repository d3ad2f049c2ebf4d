# Growing lists of items in the chart's memory, so that its limit holds for them too, and the next
# sentence finds their pages ready. A list's room is a power of two; outgrown ones are used again.

from libc.stdint cimport uint16_t, uint32_t
from libc.string cimport memcpy

from pcfg_tool.parsers.chart.chart_kernel cimport BLOCK, Cells, Slot, allocate, place, prefetch

cdef extern from *:
    int lowest_bit "__builtin_ctz"(uint32_t bits) nogil

cdef struct Item:
    float weight  # on the agenda, the priority
    Slot column  # where the weights of `symbol` up to `end` lie
    int symbol
    uint16_t start, end

cdef struct Items:
    Item *items
    uint32_t count, room

cdef struct Pool:
    Cells *cells
    void *spare[32]  # by the logarithm of their room; each begins with the address of the next


cdef inline void append(Pool *pool, Items *items, Item item) noexcept nogil:
    """Past the limit, the chart has overflowed and the item is lost."""
    if items.count < items.room or grow(pool, items, max(2 * items.room, <uint32_t>(BLOCK // sizeof(Item)))):
        items.items[items.count] = item
        items.count += 1
        prefetch(items.items + items.count + BLOCK // sizeof(Item))


cdef inline bint grow(Pool *pool, Items *items, uint32_t room) noexcept nogil:
    cdef Items grown = Items(<Item *>pool.spare[lowest_bit(room)], items.count, room)
    if grown.items:
        pool.spare[lowest_bit(room)] = (<void **>grown.items)[0]
    else:
        grown.items = <Item *>place(pool.cells, allocate(pool.cells, room * sizeof(Item) // BLOCK))
    pool.cells.overflowed |= room >> 31
    if pool.cells.overflowed:
        return False
    if items.count:
        memcpy(grown.items, items.items, items.count * sizeof(Item))
    release(pool, items)
    items[0] = grown
    return True


cdef inline void release(Pool *pool, Items *items) noexcept nogil:
    if items.room:
        (<void **>items.items)[0] = pool.spare[lowest_bit(items.room)]
        pool.spare[lowest_bit(items.room)] = items.items
    items[0] = Items(NULL, 0, 0)
