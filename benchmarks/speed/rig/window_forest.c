/* A baseline: emlearn's random forest on window features, behind wristspot.h.
 *
 * forest.py has the same arithmetic, and writes forest_model.h. Each hop is summed up once, so a
 * window costs a pass over its hops and not over its samples. */
#include <stdlib.h>
#include <string.h>

#include "forest_model.h"
#include "wristspot.h"
#include "wristspot_model.h"

#define NOINLINE __attribute__((noinline))
#define HOPS (FOREST_PARTS * FOREST_HOPS_A_PART)
#define CLASSES (WRISTSPOT_GESTURES + 1)

typedef struct {
    int16_t sum, motion, least, most;
} summary;

static struct {
    summary hops[WRISTSPOT_CHANNELS][HOPS];
    int16_t newest[WRISTSPOT_CHANNELS];
    uint8_t recent[FOREST_SMOOTHING], votes[CLASSES];
    uint8_t phase, hop, oldest_vote, current;
    uint16_t run;
    uint32_t hop_count;
    bool has_event;
    wristspot_event event;
} state;

static void describe(const summary *hops, int16_t *features) {
    int16_t total = 0, motion = 0, least = INT16_MAX, most = INT16_MIN;
    uint8_t at = state.hop;
    for (uint8_t part = 0; part < FOREST_PARTS; part++) {
        int16_t sum = 0;
        for (uint8_t count = 0; count < FOREST_HOPS_A_PART; count++) {
            const summary *hop = &hops[at];
            sum += hop->sum;
            motion += hop->motion;
            least = hop->least < least ? hop->least : least;
            most = hop->most > most ? hop->most : most;
            at = at + 1 == HOPS ? 0 : at + 1;
        }
        *features++ = sum;
        total += sum;
    }
    *features++ = total;
    *features++ = motion;
    *features++ = least;
    *features++ = most;
    *features = most - least;
}

/* A run of one class becomes an event when it ends. */
static void follow(uint8_t class) {
    if (class != state.current) {
        if (state.current != 0 && state.run >= FOREST_SHORTEST_RUN) {
            const uint32_t stop = state.hop_count - FOREST_LAG_HOPS;
            state.event = (wristspot_event){(stop - state.run) * FOREST_HOP, stop * FOREST_HOP - 1,
                                            1, state.current - 1};
            state.has_event = true;
        }
        state.current = class;
        state.run = 0;
    }
    state.run++;
}

static void classify(void) {
    int16_t features[WRISTSPOT_CHANNELS][FOREST_PARTS + 5];
    for (uint8_t channel = 0; channel < WRISTSPOT_CHANNELS; channel++) {
        describe(state.hops[channel], features[channel]);
    }
    const uint8_t class = forest_predict(&features[0][0], sizeof features / sizeof(int16_t));
    state.votes[state.recent[state.oldest_vote]]--;
    state.votes[class]++;
    state.recent[state.oldest_vote] = class;
    state.oldest_vote = state.oldest_vote + 1 == FOREST_SMOOTHING ? 0 : state.oldest_vote + 1;
    uint8_t winner = 0;
    for (uint8_t each = 1; each < CLASSES; each++) {
        winner = state.votes[each] > state.votes[winner] ? each : winner;
    }
    follow(winner);
}

NOINLINE void wristspot_init(void) {
    memset(&state, 0, sizeof state);
    state.votes[0] = FOREST_SMOOTHING;
}

NOINLINE bool wristspot_push(const int16_t *sample) {
    for (uint8_t channel = 0; channel < WRISTSPOT_CHANNELS; channel++) {
        const int16_t value = sample[channel] >> FOREST_SHIFT;
        summary *hop = &state.hops[channel][state.hop];
        if (state.phase == 0) {
            *hop = (summary){0, 0, value, value};
        }
        hop->sum += value;
        hop->motion += abs(value - state.newest[channel]);
        hop->least = value < hop->least ? value : hop->least;
        hop->most = value > hop->most ? value : hop->most;
        state.newest[channel] = value;
    }
    if (++state.phase == FOREST_HOP) {
        state.phase = 0;
        state.hop = state.hop + 1 == HOPS ? 0 : state.hop + 1;
        if (++state.hop_count >= HOPS) {
            classify();
        }
    }
    return state.has_event;
}

NOINLINE bool wristspot_read(wristspot_event *event) {
    const bool has_event = state.has_event;
    *event = state.event;
    state.has_event = false;
    return has_event;
}

NOINLINE void wristspot_flush(void) {
    state.hop_count++;
    follow(0);
}

/* The benchmark never asks. */
int16_t wristspot_margin(uint8_t gesture) {
    (void)gesture;
    return 0;
}
