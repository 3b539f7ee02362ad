#include "matcher.h"

#include <string.h>

/* A match waits this many of its frames for a better one. */
#define WAIT_FRAMES 4

void matcher_begin(matcher *spotting) {
    memset(spotting, 0, sizeof *spotting);
    spotting->free_ticks = UINT16_MAX;
    for (uint8_t gesture = 0; gesture < store_count(); gesture++) {
        matcher_track *track = &spotting->tracks[gesture];
        track->due_ms = store_frame_ms(gesture);
        for (uint8_t index = 0; index < PATTERN_FRAMES; index++) {
            track->costs[index] = PATTERN_UNREACHED;
        }
    }
}

static uint16_t ticks_of(uint8_t gesture, uint8_t frames) {
    return (uint16_t)((uint32_t)frames * store_frame_ms(gesture) / PATTERN_TICK_MS);
}

static void advance(matcher_track *track, uint8_t gesture, const pattern_frame *frame) {
    /* A match may begin at any frame of the stream, for nothing. */
    uint16_t diagonal = 0;
    uint8_t diagonal_length = 0;
    for (uint8_t index = 0; index < PATTERN_FRAMES; index++) {
        uint16_t best = diagonal;
        uint8_t length = diagonal_length;
        diagonal = track->costs[index];
        diagonal_length = track->lengths[index];
        if (diagonal + PATTERN_WARP_COST < best) {
            best = diagonal + PATTERN_WARP_COST;
            length = diagonal_length;
        }
        length += length < UINT8_MAX;
        if (index > 0 && track->costs[index - 1] + PATTERN_WARP_COST < best) {
            best = track->costs[index - 1] + PATTERN_WARP_COST;
            length = track->lengths[index - 1];
        }
        pattern_frame expected;
        store_read_frame(gesture, index, &expected);
        best += pattern_distance(&expected, frame);
        track->costs[index] = best < PATTERN_UNREACHED ? best : PATTERN_UNREACHED;
        track->lengths[index] = length;
    }
}

/* Returns true if a frame has ended with a match under the gesture's threshold. */
static bool follow(matcher_track *track, uint8_t gesture, const pattern_frame *tick) {
    pattern_mean_add(&track->mean, tick);
    if (track->due_ms > PATTERN_TICK_MS) {
        track->due_ms -= PATTERN_TICK_MS;
        return false;
    }
    track->due_ms += store_frame_ms(gesture) - PATTERN_TICK_MS;
    pattern_frame frame;
    pattern_mean_take(&track->mean, &frame);
    advance(track, gesture, &frame);
    return track->costs[PATTERN_FRAMES - 1] < store_threshold(gesture);
}

bool matcher_flush(matcher *spotting, matcher_match *match) {
    if (!spotting->is_pending) {
        return false;
    }
    *match = spotting->pending;
    spotting->is_pending = false;
    /* The next gesture may share the last quarter of this one, as when one follows another. */
    spotting->free_ticks = match->ticks_ago + match->length_ticks / 4;
    return true;
}

bool matcher_push(matcher *spotting, const pattern_frame *tick, matcher_match *match) {
    matcher_match *pending = &spotting->pending;
    bool raised = false;
    spotting->free_ticks += spotting->free_ticks < UINT16_MAX;
    if (spotting->is_pending && ++pending->ticks_ago > ticks_of(pending->gesture, WAIT_FRAMES)) {
        raised = matcher_flush(spotting, match);
    }
    for (uint8_t gesture = 0; gesture < store_count(); gesture++) {
        matcher_track *track = &spotting->tracks[gesture];
        if (!follow(track, gesture, tick)) {
            continue;
        }
        const uint16_t length_ticks = ticks_of(gesture, track->lengths[PATTERN_FRAMES - 1]);
        const uint16_t cost = track->costs[PATTERN_FRAMES - 1];
        if (spotting->is_pending && length_ticks < pending->ticks_ago) {
            raised = matcher_flush(spotting, match);
        }
        const bool is_best = !spotting->is_pending || cost < pending->cost;
        if (is_best && length_ticks <= spotting->free_ticks) {
            *pending = (matcher_match){0, length_ticks, cost, gesture};
            spotting->is_pending = true;
        }
    }
    return raised;
}
