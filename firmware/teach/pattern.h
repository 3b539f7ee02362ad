/* Motion as the teaching code sees it: the accelerometer in 1/32 g, in ticks of 20 ms.
 * Neither depends on the model, so taught gestures outlast a change of model. */
#ifndef WRISTSPOT_TEACH_PATTERN_H
#define WRISTSPOT_TEACH_PATTERN_H

#include <stdbool.h>
#include <stdint.h>

#define PATTERN_AXES 3
#define PATTERN_UNITS_PER_G 32
#define PATTERN_TICK_MS 20
#define PATTERN_FRAMES 24

/* What it costs to match a frame out of step. It keeps a pattern from being bent to fit anything.
 */
#define PATTERN_WARP_COST 5

/* Above any threshold, and so far below 2^16 that adding a distance cannot overflow. */
#define PATTERN_UNREACHED 30000u

typedef struct {
    int8_t axes[PATTERN_AXES];
} pattern_frame;

/* Up to 255 frames on their way to their mean. All zero is empty. */
typedef struct {
    int16_t sums[PATTERN_AXES];
    uint8_t count;
} pattern_mean;

uint16_t pattern_distance(const pattern_frame *one, const pattern_frame *other);

void pattern_mean_add(pattern_mean *mean, const pattern_frame *frame);

/* Empties `mean`, which must hold a frame, into `frame`. */
void pattern_mean_take(pattern_mean *mean, pattern_frame *frame);

#endif
