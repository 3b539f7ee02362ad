/* The stages of OLM-WLCSS over whole arrays of frames, for its trainer. `is_last` marks the last
 * frame of each stream, where the core is flushed and starts afresh. Those that return a number
 * give -1 without memory. Only declarations here: cffi reads this file. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <stddef.h>

#include "tables.h"

/* Writes the score of the last block after each frame, and the length of that match. */
ptrdiff_t blocks_trace(const ws_model *model, const uint8_t *frames, const uint8_t *is_last,
                       size_t count, int16_t *scores, uint8_t *lengths);

/* Runs SearchMax over a trace, and sets `covered` for each frame of a match that fires. */
void blocks_cover(const int16_t *scores, const uint8_t *lengths, const uint8_t *is_last,
                  size_t count, int16_t threshold, uint8_t window, uint8_t *covered);

/* For each match that the tree would decide on, writes its middle frame and a row with the bit of
 * every block. There is room for one a frame and one a stream. Returns the rows. */
ptrdiff_t blocks_vote(const ws_model *model, const uint8_t *frames, const uint8_t *is_last,
                      size_t count, int64_t *middles, uint8_t *bits);

#endif
