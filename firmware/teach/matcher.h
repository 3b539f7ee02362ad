/* Spots the stored gestures in a stream of ticks, by subsequence dynamic time warping.
 *
 * Each gesture has its own frame length and all have as many frames, so their costs compare: of
 * matches that overlap, the cheapest is raised. */
#ifndef WRISTSPOT_TEACH_MATCHER_H
#define WRISTSPOT_TEACH_MATCHER_H

#include "store.h"

typedef struct {
    uint16_t ticks_ago; /* since its end */
    uint16_t length_ticks;
    uint16_t cost;
    uint8_t gesture;
} matcher_match;

typedef struct {
    uint16_t costs[PATTERN_FRAMES];  /* of the best match that ends at each frame of the pattern */
    uint8_t lengths[PATTERN_FRAMES]; /* and how many frames of the stream that match has taken */
    pattern_mean mean;
    uint16_t due_ms; /* until the next frame */
} matcher_track;

typedef struct {
    matcher_track tracks[STORE_GESTURES];
    matcher_match pending;
    uint16_t free_ticks; /* since the motion that the last event has used up */
    bool is_pending;
} matcher;

/* Forgets all motion so far. Call it first, after a gap, and after the store has changed. */
void matcher_begin(matcher *spotting);

/* Takes one tick. Returns true, and fills `match`, if a gesture is to be raised. */
bool matcher_push(matcher *spotting, const pattern_frame *tick, matcher_match *match);

/* The same for a match that is still waiting for rivals. */
bool matcher_flush(matcher *spotting, matcher_match *match);

#endif
