/* The driver's two byte streams. Each processor has its own port_*.c. */
#ifndef PORT_H
#define PORT_H

#include <stdint.h>

uint8_t port_get(void);
void port_put(uint8_t byte);

/* Sends what is still buffered, and ends the run. */
void port_finish(void);

#endif
