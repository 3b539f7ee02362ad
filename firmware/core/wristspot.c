/* The one spotter of a node, and the home of its model's tables. */
#define WS_DEFINE_TABLES

#include "wristspot.h"

#include "events.h"
#include "spotter.h"

/* The entry points stay functions, so that a profiler can tell the core's cycles from the rest. */
#ifdef __GNUC__
#define ENTRY __attribute__((noinline))
#else
#define ENTRY
#endif

static ws_spotter spotter;

ENTRY void wristspot_init(void) {
    ws_spotter_init(&spotter);
}

ENTRY bool wristspot_push(const int16_t *sample) {
    return ws_spotter_push(&spotter, sample);
}

ENTRY bool wristspot_read(wristspot_event *event) {
    return ws_events_take(&spotter, event);
}

ENTRY void wristspot_flush(void) {
    ws_spotter_flush(&spotter);
}

ENTRY int16_t wristspot_margin(uint8_t gesture) {
    return ws_spotter_margin(&spotter, gesture);
}
