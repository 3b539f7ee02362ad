/* run_avr.c is at the other end. */
#include <avr/io.h>

#include "port.h"
#include "port_avr.h"

uint8_t port_get(void) {
    return _SFR_MEM8(PORT_STREAM);
}

void port_put(uint8_t byte) {
    _SFR_MEM8(PORT_STREAM) = byte;
}

void port_finish(void) {
    _SFR_MEM8(PORT_FINISH) = 0;
}
