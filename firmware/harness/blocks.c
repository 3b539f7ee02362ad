#include "blocks.h"

#include <stdlib.h>
#include <string.h>

#include "lm_wlcss.h"
#include "olm_wlcss.h"
#include "searchmax.h"

static ws_spotter *new_blocks(const ws_model *model) {
    ws_spotter *spotter = calloc(1, sizeof *spotter);
    if (spotter != NULL) {
        spotter->model = model;
    }
    return spotter;
}

static ws_match advance_to(ws_spotter *spotter, const uint8_t *frames, size_t index) {
    const size_t width = spotter->model->feature_count;
    memcpy(spotter->frame, &frames[index * width], width);
    return ws_olm_wlcss_advance(spotter);
}

ptrdiff_t blocks_trace(const ws_model *model, const uint8_t *frames, size_t count, int16_t *scores,
                       uint8_t *lengths) {
    ws_spotter *spotter = new_blocks(model);
    if (spotter == NULL) {
        return -1;
    }
    for (size_t index = 0; index < count; index++) {
        advance_to(spotter, frames, index);
        scores[index] = spotter->scores[model->cell_count - 1];
        lengths[index] = spotter->lengths[model->cell_count - 1];
    }
    free(spotter);
    return (ptrdiff_t)count;
}

void blocks_cover(const int16_t *scores, const uint8_t *lengths, size_t count, int16_t threshold,
                  uint8_t window, uint8_t *covered) {
    const ws_template entry = {.threshold = threshold};
    ws_match peak = {0, 0, 0, 0};
    for (size_t index = 0; index < count; index++) {
        ws_searchmax_tick(&peak);
        if (scores[index] > (index == 0 ? 0 : scores[index - 1])) {
            const ws_match match = {ws_lm_wlcss_margin(scores[index], &entry), 0, lengths[index],
                                    0};
            ws_searchmax_offer(&peak, &match);
        }
        if (ws_searchmax_has_stood(&peak, window)) {
            const size_t stop = index + 1 - peak.waited;
            const size_t length = peak.length < stop ? peak.length : stop;
            memset(&covered[stop - length], 1, length);
            peak.score = 0;
        }
    }
}

ptrdiff_t blocks_vote(const ws_model *model, const uint8_t *frames, size_t count, int64_t *middles,
                      uint8_t *bits) {
    ws_spotter *spotter = new_blocks(model);
    ptrdiff_t rows = 0;
    if (spotter == NULL) {
        return -1;
    }
    for (size_t index = 0; index < count; index++) {
        const ws_match match = advance_to(spotter, frames, index);
        if (match.score > 0) {
            middles[rows++] = (int64_t)index - match.waited - match.length / 2;
            for (uint8_t block = 0; block < model->template_count; block++) {
                *bits++ = ws_olm_wlcss_bit(spotter, block, &match);
            }
        }
    }
    free(spotter);
    return rows;
}
