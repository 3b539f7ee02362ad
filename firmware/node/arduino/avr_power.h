/* Sleep and the watchdog on an AVR; avr_power.c also has port_sleep and port_feed_watchdog. */
#ifndef WRISTSPOT_AVR_POWER_H
#define WRISTSPOT_AVR_POWER_H

#include "../port.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Switches off what the node does not use, and starts the watchdog. */
port_reset_cause avr_power_begin(void);

#ifdef __cplusplus
}
#endif

#endif
