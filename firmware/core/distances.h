/* The distance from the newest frame to every centroid, so that a template cell is one look-up
 * however many channels there are. */
#ifndef WS_DISTANCES_H
#define WS_DISTANCES_H

#include "state.h"

/* Fills `spotter->distances`: weighted L1, less the centroid's tolerance, at most the model's
 * ceiling. Under the graded rule it is at least 1. */
void ws_distances_update(ws_spotter *spotter);

#endif
