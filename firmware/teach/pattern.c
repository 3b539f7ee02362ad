#include "pattern.h"

uint16_t pattern_distance(const pattern_frame *one, const pattern_frame *other) {
    uint16_t distance = 0;
    for (uint8_t axis = 0; axis < PATTERN_AXES; axis++) {
        const int16_t difference = (int16_t)(one->axes[axis] - other->axes[axis]);
        distance += (uint16_t)(difference < 0 ? -difference : difference);
    }
    return distance;
}

void pattern_mean_add(pattern_mean *mean, const pattern_frame *frame) {
    for (uint8_t axis = 0; axis < PATTERN_AXES; axis++) {
        mean->sums[axis] += frame->axes[axis];
    }
    mean->count++;
}

void pattern_mean_take(pattern_mean *mean, pattern_frame *frame) {
    const int16_t half = mean->count / 2;
    for (uint8_t axis = 0; axis < PATTERN_AXES; axis++) {
        const int16_t sum = mean->sums[axis];
        frame->axes[axis] = (int8_t)((sum < 0 ? sum - half : sum + half) / mean->count);
        mean->sums[axis] = 0;
    }
    mean->count = 0;
}
