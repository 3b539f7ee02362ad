#include "demonstration.h"

#include <string.h>

#define TICKS(ms) ((ms) / PATTERN_TICK_MS)

/* A held wrist stays this close to its pose, summed over the axes: 0.16 g. */
#define STILL_DISTANCE 5

/* Time to return to the starting pose, which must not be taken for the next demonstration. */
#define RETURN_TICKS TICKS(2000)
#define SETTLE_TICKS TICKS(500)
#define REST_TICKS TICKS(800)
#define MARGIN_TICKS TICKS(100)
#define TWITCH_TICKS TICKS(100)
#define LONGEST_TICKS TICKS(12000)
#define PATIENCE_TICKS TICKS(30000)

enum { SETTLING, WAITING, MOVING };

void demonstration_begin(demonstration *shown) {
    memset(shown, 0, sizeof *shown);
}

static void enter(demonstration *shown, uint8_t stage) {
    shown->stage = stage;
    shown->ticks = 0;
}

/* Averages the first `count` frames down to `fewer`, in place. */
static void squeeze(pattern_frame *frames, uint8_t count, uint8_t fewer) {
    pattern_mean mean = {{0}, 0};
    uint8_t from = 0;
    for (uint8_t to = 0; to < fewer; to++) {
        const uint8_t end = (uint8_t)(((to + 1) * count + fewer / 2) / fewer);
        while (from < end) {
            pattern_mean_add(&mean, &frames[from++]);
        }
        pattern_mean_take(&mean, &frames[to]);
    }
}

static void keep(demonstration *shown, const pattern_frame *tick) {
    pattern_mean_add(&shown->mean, tick);
    if (shown->mean.count < shown->ticks_per_frame) {
        return;
    }
    pattern_mean_take(&shown->mean, &shown->frames[shown->count++]);
    if (shown->count == DEMONSTRATION_ROOM) {
        shown->count /= 2;
        shown->ticks_per_frame *= 2;
        squeeze(shown->frames, DEMONSTRATION_ROOM, shown->count);
    }
}

/* A movement is noticed a little late, so it begins with a margin of the pose that it left. */
static void begin_movement(demonstration *shown, const pattern_frame *pose) {
    enter(shown, MOVING);
    memset(&shown->mean, 0, sizeof shown->mean);
    shown->count = 0;
    shown->ticks_per_frame = 1;
    for (; shown->ticks < MARGIN_TICKS; shown->ticks++) {
        keep(shown, pose);
    }
}

static demonstration_news end_movement(demonstration *shown) {
    const uint16_t ticks = shown->ticks - REST_TICKS + MARGIN_TICKS;
    if (ticks < 2 * MARGIN_TICKS + TWITCH_TICKS) {
        enter(shown, WAITING);
        return DEMONSTRATION_UNDER_WAY;
    }
    /* The rest after it is kept too, so there are always enough frames to fill a short one up. */
    const uint8_t count = (uint8_t)(ticks / shown->ticks_per_frame);
    const uint8_t used = count < PATTERN_FRAMES ? PATTERN_FRAMES : count;
    squeeze(shown->frames, used, PATTERN_FRAMES);
    shown->ticks = (uint16_t)(used * shown->ticks_per_frame);
    return DEMONSTRATION_CAUGHT;
}

demonstration_news demonstration_push(demonstration *shown, const pattern_frame *tick) {
    if (pattern_distance(tick, &shown->pose) > STILL_DISTANCE) {
        if (shown->stage == WAITING) {
            begin_movement(shown, &shown->pose);
        }
        shown->pose = *tick;
        shown->still_ticks = 0;
    } else if (shown->still_ticks < REST_TICKS) {
        shown->still_ticks++;
    }
    shown->ticks++;

    if (shown->stage == MOVING) {
        keep(shown, tick);
        if (shown->still_ticks == REST_TICKS) {
            return end_movement(shown);
        }
        return shown->ticks < LONGEST_TICKS + REST_TICKS ? DEMONSTRATION_UNDER_WAY
                                                         : DEMONSTRATION_TOO_LONG;
    }
    if (shown->stage == SETTLING && shown->ticks >= RETURN_TICKS &&
        shown->still_ticks >= SETTLE_TICKS) {
        enter(shown, WAITING);
        shown->pose = *tick;
        return DEMONSTRATION_GO;
    }
    return shown->ticks < PATIENCE_TICKS ? DEMONSTRATION_UNDER_WAY : DEMONSTRATION_NONE_CAME;
}
