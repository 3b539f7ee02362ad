/* The default match rule: LM-WLCSS's one column per template, with graded costs in place of its
 * reward-or-penalty step.
 *
 * A cell is one word: the cost of the cheapest way to reach that element (high byte) and the
 * frames it took (low byte), so the start time travels with the winner and ties go to the shorter
 * match. Sums saturate at WS_DEAD. Every frame costs at least 1, so the length never passes the
 * cost and cannot carry into it. */
#ifndef WS_GRADED_H
#define WS_GRADED_H

#include "state.h"

#define WS_DEAD UINT16_MAX

/* Kills every cell, so that nothing fires at power-up. */
void ws_graded_reset(ws_spotter *spotter);

/* Advances every template by the newest distances, and offers what matches to the arbiter. */
void ws_graded_step(ws_spotter *spotter);

/* Whether another gesture began before the middle of `match` and can still finish with a higher
 * score. Costs only grow, so a "no" is final. */
bool ws_graded_has_rival(const ws_spotter *spotter, const ws_match *match);

/* The threshold less the cost of the template that ends at `last_cell`. */
static inline int16_t ws_graded_score(uint16_t last_cell, const ws_template *entry) {
    return (int16_t)(ws_flash_i16(&entry->threshold) - (int16_t)(last_cell >> 8));
}

#endif
