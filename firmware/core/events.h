/* The events that wait to be read, and their clock. */
#ifndef WS_EVENTS_H
#define WS_EVENTS_H

#include "state.h"

/* Writes the first sample after the frame `frames_ago` to `time`. A frame stands for the middle
 * half of its two hops, so frames tile the stream. */
void ws_events_stamp(const ws_spotter *spotter, uint32_t *time, uint16_t frames_ago);

/* A new event to fill in, with `end` the first sample after it. If the caller has left the earlier
 * ones unread, it takes the place of the last. */
wristspot_event *ws_events_add(ws_spotter *spotter);

bool ws_events_take(ws_spotter *spotter, wristspot_event *event);

#endif
