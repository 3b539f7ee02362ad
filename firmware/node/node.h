/* The whole node. A port calls node_begin once, and then node_step for ever. */
#ifndef WRISTSPOT_NODE_H
#define WRISTSPOT_NODE_H

#ifdef __cplusplus
extern "C" {
#endif

void node_begin(void);

/* Does what is due, and then sleeps until the next interrupt. */
void node_step(void);

#ifdef __cplusplus
}
#endif

#endif
