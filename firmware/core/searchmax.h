/* SearchMax: keep the highest score above the threshold until it has stood for a window. */
#ifndef WS_SEARCHMAX_H
#define WS_SEARCHMAX_H

#include "state.h"

/* Call once a frame, before that frame's offers. */
static inline void ws_searchmax_tick(ws_match *peak) {
    if (peak->waited < UINT8_MAX) {
        peak->waited++;
    }
}

static inline void ws_searchmax_offer(ws_match *peak, const ws_match *match) {
    if (match->score > peak->score) {
        *peak = *match;
    }
}

static inline bool ws_searchmax_has_stood(const ws_match *peak, uint8_t window) {
    return peak->score > 0 && peak->waited >= window;
}

#endif
