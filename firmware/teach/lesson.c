#include "lesson.h"

#include <string.h>

/* A pattern must be this far from any fixed pose: 0.1 g a frame. */
#define WEAKEST (3 * PATTERN_FRAMES)

enum { FROM_BOTH, FROM_SHOWN, FROM_PATTERN };

/* The least that a wrist held still, in any pose, costs against the pattern. */
static uint16_t cost_of_stillness(const pattern_frame *pattern) {
    uint16_t total = 0;
    for (uint8_t axis = 0; axis < PATTERN_AXES; axis++) {
        uint16_t least = UINT16_MAX;
        for (uint8_t pose = 0; pose < PATTERN_FRAMES; pose++) {
            uint16_t cost = 0;
            for (uint8_t index = 0; index < PATTERN_FRAMES; index++) {
                const int16_t offset = pattern[index].axes[axis] - pattern[pose].axes[axis];
                cost += (uint16_t)(offset < 0 ? -offset : offset);
            }
            least = cost < least ? cost : least;
        }
        total += least;
    }
    return total;
}

/* Returns the cost of the best alignment, and leaves in `steps` how each pair was reached. */
static uint16_t align(const pattern_frame *pattern, const pattern_frame *shown, uint8_t *steps) {
    uint16_t costs[PATTERN_FRAMES];
    memset(steps, 0, LESSON_SCRATCH_BYTES);
    for (uint16_t pair = 0, row = 0; row < PATTERN_FRAMES; row++) {
        uint16_t diagonal = row == 0 ? 0 : UINT16_MAX;
        for (uint8_t index = 0; index < PATTERN_FRAMES; index++, pair++) {
            uint16_t best = diagonal;
            uint8_t step = FROM_BOTH;
            if (row > 0) {
                diagonal = costs[index];
                if (diagonal + PATTERN_WARP_COST < best) {
                    best = diagonal + PATTERN_WARP_COST;
                    step = FROM_SHOWN;
                }
            } else {
                diagonal = UINT16_MAX;
            }
            if (index > 0 && costs[index - 1] + PATTERN_WARP_COST < best) {
                best = costs[index - 1] + PATTERN_WARP_COST;
                step = FROM_PATTERN;
            }
            /* A path has under 48 steps of at most 770 each, so this stays within 16 bits. */
            costs[index] = best + pattern_distance(&pattern[index], &shown[row]);
            steps[pair / 4] |= (uint8_t)(step << 2 * (pair % 4));
        }
    }
    return costs[PATTERN_FRAMES - 1];
}

/* Moves each frame of a pattern made of `kept` demonstrations towards those aligned with it. */
static void blend(pattern_frame *pattern, uint8_t kept, const pattern_frame *shown,
                  const uint8_t *steps) {
    pattern_mean mean = {{0}, 0};
    int8_t row = PATTERN_FRAMES - 1;
    for (int8_t index = PATTERN_FRAMES - 1; index >= 0;) {
        const uint16_t pair = (uint16_t)(row * PATTERN_FRAMES + index);
        const uint8_t step = steps[pair / 4] >> 2 * (pair % 4) & 3;
        pattern_mean_add(&mean, &shown[row]);
        row -= step != FROM_PATTERN;
        if (step != FROM_SHOWN) {
            pattern_frame aligned;
            pattern_mean_take(&mean, &aligned);
            pattern_mean_add(&mean, &aligned);
            while (mean.count <= kept) {
                pattern_mean_add(&mean, &pattern[index]);
            }
            pattern_mean_take(&mean, &pattern[index--]);
        }
    }
}

static void start_with(lesson *taught, pattern_frame *pattern, const pattern_frame *shown,
                       uint16_t ticks) {
    memcpy(pattern, shown, PATTERN_FRAMES * sizeof *pattern);
    *taught = (lesson){.total_ticks = ticks, .kept = 1};
}

lesson_verdict lesson_add(lesson *taught, pattern_frame *pattern, const pattern_frame *shown,
                          uint16_t ticks, uint8_t *scratch) {
    if (cost_of_stillness(shown) < WEAKEST) {
        return LESSON_WEAK;
    }
    if (taught->kept == 0) {
        start_with(taught, pattern, shown, ticks);
        return LESSON_KEPT;
    }
    const uint16_t cost = align(pattern, shown, scratch);
    const uint16_t usual_ticks = taught->total_ticks / taught->kept;
    if (cost >= cost_of_stillness(pattern) || ticks > 2 * usual_ticks || usual_ticks > 2 * ticks) {
        /* Of two that differ, the first is likelier to be a stray movement. */
        if (taught->kept == 1) {
            start_with(taught, pattern, shown, ticks);
        }
        return LESSON_UNLIKE;
    }
    blend(pattern, taught->kept, shown, scratch);
    taught->total_ticks += ticks;
    taught->total_cost += cost;
    taught->kept++;
    return LESSON_KEPT;
}

uint16_t lesson_frame_ms(const lesson *taught) {
    const uint16_t frames = (uint16_t)(taught->kept * PATTERN_FRAMES);
    return (uint16_t)(((uint32_t)taught->total_ticks * PATTERN_TICK_MS + frames / 2) / frames);
}

/* 1.75 times what the demonstrations cost, but well short of what stillness costs, and not so low
 * that a few demonstrations which happen to be alike shut out all later ones. */
uint16_t lesson_threshold(const lesson *taught, const pattern_frame *pattern) {
    const uint16_t usual = taught->total_cost / (taught->kept - 1u);
    const uint16_t wanted = 2 * usual - usual / 4;
    const uint16_t stillness = cost_of_stillness(pattern);
    const uint16_t lowest = stillness / 3;
    const uint16_t highest = stillness / 2 + stillness / 5;
    return wanted < lowest ? lowest : wanted > highest ? highest : wanted;
}
