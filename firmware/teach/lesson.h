/* Makes one pattern and its threshold from a few demonstrations.
 *
 * Each demonstration is aligned with the pattern so far by dynamic time warping and averaged into
 * it. What that alignment costs is what a new example costs, and so sets the threshold. */
#ifndef WRISTSPOT_TEACH_LESSON_H
#define WRISTSPOT_TEACH_LESSON_H

#include "pattern.h"

#define LESSON_FEWEST 3
#define LESSON_MOST 5

/* Two bits for each pair of frames. */
#define LESSON_SCRATCH_BYTES (PATTERN_FRAMES * PATTERN_FRAMES / 4)

/* All zero is a lesson that has not begun. */
typedef struct {
    uint16_t total_ticks;
    uint16_t total_cost;
    uint8_t kept;
} lesson;

typedef enum {
    LESSON_KEPT,
    LESSON_WEAK,  /* too close to holding still */
    LESSON_UNLIKE /* not like those before. If there was only one, this one takes its place */
} lesson_verdict;

/* Adds `shown`, which lasted `ticks`, to `pattern`; both have PATTERN_FRAMES. Call it while fewer
 * than LESSON_MOST are kept. */
lesson_verdict lesson_add(lesson *taught, pattern_frame *pattern, const pattern_frame *shown,
                          uint16_t ticks, uint8_t *scratch);

/* These two need at least two demonstrations kept. */
uint16_t lesson_frame_ms(const lesson *taught);
uint16_t lesson_threshold(const lesson *taught, const pattern_frame *pattern);

#endif
