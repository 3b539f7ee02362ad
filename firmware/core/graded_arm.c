/* The graded matcher for ARM cores with the DSP extension (Cortex-M4, M7, M33). What the last
 * frame contributes is worked out for two cells at a time, one in each half of a word. */
#include "graded.h"

#if WS_ARM_GRADED

#define INLINE static inline __attribute__((always_inline))

/* A pair of cells may start at any cell. */
typedef uint32_t __attribute__((aligned(2), may_alias)) ws_pair;

INLINE uint32_t least_halves(uint32_t a, uint32_t b) {
    uint32_t least;
    __asm__("usub16 %0, %1, %2\n\tsel %0, %2, %1" : "=&r"(least) : "r"(a), "r"(b) : "cc");
    return least;
}

INLINE uint32_t add_halves_saturating(uint32_t a, uint32_t b) {
    uint32_t sum;
    __asm__("uqadd16 %0, %1, %2" : "=r"(sum) : "r"(a), "r"(b));
    return sum;
}

/* For each of the two cells in `old`: the cheaper of it and the one above, a frame longer. */
INLINE uint32_t from_last_frame(uint32_t old_above, uint32_t old) {
    uint32_t diagonal = old_above >> 16 | old << 16;
    return add_halves_saturating(least_halves(diagonal, old), 0x00010001u);
}

/* Only the low halves count, in the arguments and in the result. */
INLINE uint32_t next_cell(uint32_t above, uint32_t skip, uint32_t arriving, uint32_t distance) {
    const uint32_t cheapest = least_halves(add_halves_saturating(above, skip), arriving);
    return add_halves_saturating(cheapest, distance << 8);
}

void ws_graded_advance(ws_spotter *spotter) {
    const ws_model *model = WS_MODEL_OF(spotter);
    const ws_template *entry = model->templates, *end = entry + model->template_count;
    const uint8_t *element = model->elements, *distances = spotter->distances;
    uint16_t *column = spotter->column;
    for (; entry != end; entry++) {
        const uint32_t skip = (uint32_t)entry->penalty << 8;
        uint32_t old_above = 0, cell = WS_DEAD;
        for (uint32_t pairs = entry->length / 2u; pairs != 0; pairs--) {
            const uint32_t old = *(const ws_pair *)column;
            const uint32_t arriving = from_last_frame(old_above, old);
            cell = next_cell(cell, skip, arriving, distances[*element++]);
            *column++ = (uint16_t)cell;
            cell = next_cell(cell, skip, arriving >> 16, distances[*element++]);
            *column++ = (uint16_t)cell;
            old_above = old;
        }
        if (entry->length % 2 != 0) {
            cell =
                next_cell(cell, skip, from_last_frame(old_above, *column), distances[*element++]);
            *column++ = (uint16_t)cell;
        }
        if ((uint8_t)(cell >> 8) < entry->threshold) {
            ws_graded_offer(spotter, entry, (uint16_t)cell);
        }
    }
}

#endif
