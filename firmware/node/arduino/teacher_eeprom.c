/* Where taught gestures are kept. */
#include "../../teach/store.h"

#ifdef WRISTSPOT_TEACH

#ifndef __AVR__
#error "Teaching on the node keeps its gestures in EEPROM, which only the AVR boards have."
#endif

#include <avr/eeprom.h>

uint8_t store_read_byte(uint16_t address) {
    return eeprom_read_byte((const uint8_t *)address);
}

void store_write_byte(uint16_t address, uint8_t value) {
    eeprom_update_byte((uint8_t *)address, value);
}

#endif
