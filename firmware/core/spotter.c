#include "spotter.h"

#include <string.h>

#include "activities.h"
#include "arbiter.h"
#include "distances.h"
#include "frames.h"
#include "graded.h"
#include "lm_wlcss.h"
#include "olm_wlcss.h"
#include "searchmax.h"
#include "wlcss.h"

void ws_spotter_init(ws_spotter *spotter) {
#ifdef WRISTSPOT_RUNTIME_MODEL
    const ws_model *model = spotter->model;
    memset(spotter, 0, sizeof *spotter);
    spotter->model = model;
#else
    memset(spotter, 0, sizeof *spotter);
#endif
#if WS_HAS_RULE(WS_RULE_GRADED)
    ws_graded_reset(spotter);
#endif
#if WS_HAS_ACTIVITIES
    memset(spotter->distances, UINT8_MAX, sizeof spotter->distances);
#endif
}

static void match_frame(ws_spotter *spotter) {
    const ws_model *model = WS_MODEL_OF(spotter);
    const ws_match *pending = &spotter->pending;
    bool must_wait = false;
    ws_distances_update(spotter);
    ws_arbiter_tick(spotter);
    switch (model->rule) {
#if WS_HAS_RULE(WS_RULE_GRADED)
    case WS_RULE_GRADED:
        ws_graded_step(spotter);
        must_wait = ws_searchmax_has_stood(pending, model->hold) &&
                    pending->waited < model->patience && ws_graded_has_rival(spotter, pending);
        break;
#endif
#if WS_HAS_RULE(WS_RULE_LM_WLCSS)
    case WS_RULE_LM_WLCSS:
        ws_lm_wlcss_step(spotter);
        break;
#endif
#if WS_HAS_RULE(WS_RULE_WLCSS)
    case WS_RULE_WLCSS:
        ws_wlcss_step(spotter);
        break;
#endif
#if WS_HAS_RULE(WS_RULE_OLM_WLCSS)
    case WS_RULE_OLM_WLCSS:
        ws_olm_wlcss_step(spotter);
        break;
#endif
    }
    if (ws_searchmax_has_stood(pending, model->hold) && !must_wait) {
        ws_arbiter_raise(spotter);
    }
#if WS_HAS_ACTIVITIES
    if (model->activity_count != 0) {
        ws_activities_step(spotter);
    }
#endif
}

bool ws_spotter_push(ws_spotter *spotter, const int16_t *sample) {
    if (ws_frames_push(spotter, sample)) {
        match_frame(spotter);
    }
    return spotter->event_count != 0;
}

void ws_spotter_flush(ws_spotter *spotter) {
#if WS_HAS_RULE(WS_RULE_OLM_WLCSS)
    if (WS_MODEL_OF(spotter)->rule == WS_RULE_OLM_WLCSS) {
        ws_olm_wlcss_flush(spotter);
    }
#endif
#if WS_HAS_PUBLISHED_RULE
    ws_lm_wlcss_flush(spotter);
#endif
    ws_arbiter_raise(spotter);
#if WS_HAS_ACTIVITIES
    ws_activities_flush(spotter);
#endif
}

static int16_t template_margin(const ws_spotter *spotter, const ws_template *entry, uint16_t last) {
    switch (WS_MODEL_OF(spotter)->rule) {
#if WS_HAS_RULE(WS_RULE_GRADED)
    case WS_RULE_GRADED:
        return ws_graded_score(spotter->column[last], entry);
#endif
#if WS_HAS_PUBLISHED_RULE
    default:
        return ws_lm_wlcss_margin(spotter->scores[last], entry);
#endif
    }
    return INT16_MIN;
}

int16_t ws_spotter_margin(const ws_spotter *spotter, uint8_t gesture) {
    const ws_model *model = WS_MODEL_OF(spotter);
    int16_t best = INT16_MIN;
    uint16_t end = 0;
    for (uint8_t index = 0; index < model->template_count; index++) {
        const ws_template *entry = &model->templates[index];
        end = (uint16_t)(end + ws_flash_u8(&entry->length));
        if (ws_flash_u8(&entry->gesture) == gesture) {
            const int16_t margin = template_margin(spotter, entry, (uint16_t)(end - 1u));
            best = margin > best ? margin : best;
        }
    }
#if WS_HAS_ACTIVITIES
    for (uint8_t index = 0; index < model->activity_count; index++) {
        if (ws_flash_u8(&model->activities[index].gesture) == gesture) {
            const int16_t margin = ws_activities_evidence(spotter, &model->activities[index]);
            best = margin > best ? margin : best;
        }
    }
#endif
    return best;
}
