#include <stdio.h>

#include "port.h"

uint8_t port_get(void) {
    return (uint8_t)getchar();
}

void port_put(uint8_t byte) {
    putchar(byte);
}

void port_finish(void) {
    fflush(stdout);
}
