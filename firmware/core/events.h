/* The events that wait to be read, and their clock. */
#ifndef WS_EVENTS_H
#define WS_EVENTS_H

#include "state.h"

/* The first sample after the frame `frames_ago`. A frame stands for the middle half of its two
 * hops, so frames tile the stream. */
static inline uint32_t ws_events_sample_after(const ws_spotter *spotter, uint16_t frames_ago) {
    const uint16_t hop = WS_MODEL_OF(spotter)->hop;
    return spotter->frame_end - hop / 2u - (uint32_t)frames_ago * hop;
}

/* The event is lost if the caller has left the earlier ones unread. */
static inline void ws_events_add(ws_spotter *spotter, const wristspot_event *event) {
    if (spotter->event_count < WS_EVENT_ROOM) {
        spotter->events[spotter->event_count++] = *event;
    }
}

static inline bool ws_events_take(ws_spotter *spotter, wristspot_event *event) {
    if (spotter->event_count == 0) {
        return false;
    }
    *event = spotter->events[0];
    spotter->events[0] = spotter->events[1];
    spotter->event_count--;
    return true;
}

#endif
