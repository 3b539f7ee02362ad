#include "graded.h"

#include "arbiter.h"

#if WS_HAS_RULE(WS_RULE_GRADED)

static uint16_t add_saturating(uint16_t a, uint16_t b) {
    const uint16_t sum = (uint16_t)(a + b);
    return sum < a ? WS_DEAD : sum;
}

static uint16_t least(uint16_t a, uint16_t b) {
    return a < b ? a : b;
}

/* Returns the last cell. */
static uint16_t advance(uint16_t *column, const uint8_t *elements, uint8_t length,
                        const uint8_t *distances, uint8_t penalty) {
    /* Passing over an element takes no frame: this takes back the one that each cell adds. */
    const uint16_t skip = (uint16_t)(((uint16_t)penalty << 8) - 1u);
    uint16_t diagonal = 0, cell = WS_DEAD;
    for (uint8_t row = 0; row < length; row++) {
        const uint16_t old = column[row];
        const uint16_t step =
            (uint16_t)((uint16_t)distances[ws_flash_u8(&elements[row])] << 8 | 1u);
        cell = add_saturating(least(least(diagonal, old), add_saturating(cell, skip)), step);
        column[row] = cell;
        diagonal = old;
    }
    return cell;
}

void ws_graded_reset(ws_spotter *spotter) {
    for (uint16_t cell = 0; cell < WS_MODEL_OF(spotter)->cell_count; cell++) {
        spotter->column[cell] = WS_DEAD;
    }
}

void ws_graded_step(ws_spotter *spotter) {
    const ws_model *model = WS_MODEL_OF(spotter);
    uint16_t first = 0;
    for (uint8_t index = 0; index < model->template_count; index++) {
        const ws_template *entry = &model->templates[index];
        const uint8_t length = ws_flash_u8(&entry->length);
        const uint16_t last = advance(&spotter->column[first], &model->elements[first], length,
                                      spotter->distances, ws_flash_u8(&entry->penalty));
        const int16_t score = ws_graded_score(last, entry);
        if (score > 0) {
            const ws_match match = {score, 0, (uint8_t)last, ws_flash_u8(&entry->gesture)};
            ws_arbiter_offer(spotter, &match);
        }
        first = (uint16_t)(first + length);
    }
}

bool ws_graded_has_rival(const ws_spotter *spotter, const ws_match *match) {
    const ws_model *model = WS_MODEL_OF(spotter);
    const uint16_t middle = (uint16_t)(match->waited + match->length / 2);
    const uint16_t *cell = spotter->column;
    for (uint8_t index = 0; index < model->template_count; index++) {
        const ws_template *entry = &model->templates[index];
        const bool is_other = ws_flash_u8(&entry->gesture) != match->gesture;
        const int16_t affordable = (int16_t)(ws_flash_i16(&entry->threshold) - match->score);
        for (uint8_t rows = ws_flash_u8(&entry->length); rows != 0; rows--, cell++) {
            if (is_other && (int16_t)(*cell >> 8) < affordable && (*cell & 0xFFu) > middle) {
                return true;
            }
        }
    }
    return false;
}

#endif
