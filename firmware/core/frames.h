/* Samples to frames: one byte per feature, every `hop` samples, over the last two hops. */
#ifndef WS_FRAMES_H
#define WS_FRAMES_H

#include "state.h"

/* Takes one sample. Returns true if it completes a frame, which is then in `spotter->frame`. */
bool ws_frames_push(ws_spotter *spotter, const int16_t *sample);

#endif
