/* All that the node needs from a board, besides the bus in drivers/bus.h. */
#ifndef WRISTSPOT_PORT_H
#define WRISTSPOT_PORT_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PORT_BAUD 250000

typedef enum {
    PORT_RESET_UNKNOWN,
    PORT_RESET_POWER,
    PORT_RESET_PIN,
    PORT_RESET_BROWNOUT,
    PORT_RESET_WATCHDOG
} port_reset_cause;

/* Starts the serial line and the watchdog. Returns why the board has started. */
port_reset_cause port_begin(void);

/* Milliseconds since start, modulo 2^32. */
uint32_t port_millis(void);

/* True once each time that a host opens a USB port, which does not restart the board. */
bool port_was_opened(void);

/* The next byte from the host, or -1. */
int16_t port_receive(void);

/* Whether port_send can take a byte without waiting for the host. */
bool port_can_send(void);

/* The port may hold bytes back until a line feed. */
void port_send(uint8_t byte);

void port_set_event_pin(bool high);

/* Saves power until an interrupt, for a few milliseconds at most. */
void port_sleep(void);

/* Must be called at least every 400 ms, or the board restarts. */
void port_feed_watchdog(void);

#ifdef __cplusplus
}
#endif

#endif
