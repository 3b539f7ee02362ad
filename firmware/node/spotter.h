/* The core, fed from the sampler, with its events sent to the host and to the event pin. */
#ifndef WRISTSPOT_SPOTTER_H
#define WRISTSPOT_SPOTTER_H

#include <stdbool.h>
#include <stdint.h>

/* Forgets all motion so far. After a gap in the samples the spotter does so by itself. */
void spotter_restart(void);

/* Takes the sampler's newest sample. */
void spotter_push(void);

/* Raises whatever is pending, and restarts. */
void spotter_flush(void);

void spotter_show_scores(bool shown);

/* The `gesture` lines of the description. */
void spotter_describe(void);

#endif
