#include "activities.h"

#include <string.h>

#include "events.h"

#if WS_HAS_ACTIVITIES

int16_t ws_activities_evidence(const ws_spotter *spotter, const ws_activity *activity) {
    const uint8_t *distance = &spotter->distances[ws_flash_u8(&activity->first)];
    uint8_t nearest = UINT8_MAX;
    for (uint8_t count = ws_flash_u8(&activity->count); count != 0; count--, distance++) {
        nearest = *distance < nearest ? *distance : nearest;
    }
    return (int16_t)(ws_flash_u8(&activity->threshold) - nearest);
}

static int16_t evidence_for(const ws_spotter *spotter, uint8_t state) {
    const ws_activity *activities = WS_MODEL_OF(spotter)->activities;
    return state == 0 ? 0 : ws_activities_evidence(spotter, &activities[state - 1]);
}

static void change_to(ws_spotter *spotter, uint8_t state, uint16_t frames_ago) {
    const ws_model *model = WS_MODEL_OF(spotter);
    const uint32_t start = ws_events_sample_after(spotter, frames_ago);
    if (spotter->activity != 0 &&
        start - spotter->activity_start >= (uint32_t)model->shortest * model->hop) {
        const uint8_t gesture = ws_flash_u8(&model->activities[spotter->activity - 1].gesture);
        const wristspot_event event = {spotter->activity_start, start - 1u, spotter->activity_score,
                                       gesture};
        ws_events_add(spotter, &event);
    }
    spotter->activity = state;
    spotter->activity_start = start;
    spotter->activity_score = evidence_for(spotter, state);
    memset(spotter->challengers, 0, sizeof(ws_challenger) * (model->activity_count + 1u));
}

void ws_activities_step(ws_spotter *spotter) {
    const ws_model *model = WS_MODEL_OF(spotter);
    const int16_t current = evidence_for(spotter, spotter->activity);
    uint8_t leader = 0;
    if (current > spotter->activity_score) {
        spotter->activity_score = current;
    }
    for (uint8_t state = 0; state <= model->activity_count; state++) {
        ws_challenger *challenger = &spotter->challengers[state];
        /* A lead is at most `evidence` (32000 or less) before this frame adds up to 510. */
        challenger->lead = (int16_t)(challenger->lead + (evidence_for(spotter, state) - current));
        if (challenger->lead <= 0) {
            challenger->lead = 0;
            challenger->frames = 0;
        } else if (challenger->frames < UINT16_MAX) {
            challenger->frames++;
        }
        if (challenger->lead > spotter->challengers[leader].lead) {
            leader = state;
        }
    }
    if (spotter->challengers[leader].lead > model->evidence) {
        change_to(spotter, leader, spotter->challengers[leader].frames);
    }
}

void ws_activities_flush(ws_spotter *spotter) {
    change_to(spotter, 0, 0);
}

#endif
