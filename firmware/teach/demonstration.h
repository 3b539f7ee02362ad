/* Catches one movement between two rests, and gives it as PATTERN_FRAMES frames. */
#ifndef WRISTSPOT_TEACH_DEMONSTRATION_H
#define WRISTSPOT_TEACH_DEMONSTRATION_H

#include "pattern.h"

#define DEMONSTRATION_ROOM (4 * PATTERN_FRAMES)

typedef struct {
    /* When these are full, pairs are merged, so any length fits. */
    pattern_frame frames[DEMONSTRATION_ROOM];
    pattern_mean mean;
    pattern_frame pose; /* where the wrist last moved to */
    uint16_t ticks;     /* in this stage; when caught, the movement's length */
    uint8_t still_ticks;
    uint8_t ticks_per_frame;
    uint8_t count;
    uint8_t stage;
} demonstration;

typedef enum {
    DEMONSTRATION_UNDER_WAY,
    DEMONSTRATION_GO,     /* the wrist has rested: the next movement counts */
    DEMONSTRATION_CAUGHT, /* the first PATTERN_FRAMES of `frames` hold it */
    DEMONSTRATION_TOO_LONG,
    DEMONSTRATION_NONE_CAME
} demonstration_news;

void demonstration_begin(demonstration *shown);

/* Takes one tick. After any of the last three results, call demonstration_begin again. */
demonstration_news demonstration_push(demonstration *shown, const pattern_frame *tick);

#endif
