/* The I2C bus as the drivers see it. A port links one implementation; no call may hang. */
#ifndef WRISTSPOT_BUS_H
#define WRISTSPOT_BUS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { BUS_OK, BUS_NACK, BUS_STUCK } bus_status;

/* Starts the bus, first freeing it from a device that was cut off in the middle of a byte.
 * Returns BUS_STUCK if a line is still held low. */
bus_status bus_restart(void);

/* Reads `count` bytes, 1 to 12, in one transfer. After a failure `bytes` holds nothing of use. */
bus_status bus_read(uint8_t address, uint8_t first_register, uint8_t *bytes, uint8_t count);

bus_status bus_write(uint8_t address, uint8_t target_register, uint8_t value);

#ifdef __cplusplus
}
#endif

#endif
