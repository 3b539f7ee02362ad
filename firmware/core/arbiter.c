#include "arbiter.h"

#include "events.h"
#include "searchmax.h"

/* Whether `later` reaches back over more than a third of the shorter of the two. Gestures done
 * back to back share a little of the rest between them. */
WS_NOINLINE static bool overlaps(const ws_match *earlier, const ws_match *later) {
    if (earlier->score <= 0 || earlier->waited == UINT8_MAX) {
        return false;
    }
    const int16_t shared = (int16_t)(later->waited + later->length - earlier->waited);
    const uint8_t shorter = earlier->length < later->length ? earlier->length : later->length;
    return 3 * shared > shorter;
}

void ws_arbiter_tick(ws_spotter *spotter) {
    ws_searchmax_tick(&spotter->pending);
    ws_searchmax_tick(&spotter->raised);
}

void ws_arbiter_offer(ws_spotter *spotter, const ws_match *match) {
    if (overlaps(&spotter->raised, match)) {
        return;
    }
    if (!overlaps(&spotter->pending, match)) {
        ws_arbiter_raise(spotter);
    }
    ws_searchmax_offer(&spotter->pending, match);
}

WS_NOINLINE void ws_arbiter_raise(ws_spotter *spotter) {
    ws_match *match = &spotter->pending;
    if (match->score > 0) {
        wristspot_event *event = ws_events_add(spotter);
        event->score = match->score;
        event->gesture = match->gesture;
        ws_events_stamp(spotter, &event->start, (uint16_t)(match->waited + match->length));
        ws_events_stamp(spotter, &event->end, match->waited);
        spotter->raised = *match;
        match->score = 0;
    }
}
