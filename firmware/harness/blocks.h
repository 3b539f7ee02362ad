/* The stages of OLM-WLCSS over whole arrays of frames, for its trainer. Only declarations here:
 * cffi reads this file. Those that return a number give -1 without memory. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <stddef.h>

#include "tables.h"

/* Writes the score of the last block after each frame, and the length of that match. */
ptrdiff_t blocks_trace(const ws_model *model, const uint8_t *frames, size_t count, int16_t *scores,
                       uint8_t *lengths);

/* Runs SearchMax over a trace, and sets `covered` for each frame of a match that fires. */
void blocks_cover(const int16_t *scores, const uint8_t *lengths, size_t count, int16_t threshold,
                  uint8_t window, uint8_t *covered);

/* For each frame on which a block fires, writes the match's middle frame and a row with the bit
 * of every block. Returns the rows. */
ptrdiff_t blocks_vote(const ws_model *model, const uint8_t *frames, size_t count, int64_t *middles,
                      uint8_t *bits);

#endif
