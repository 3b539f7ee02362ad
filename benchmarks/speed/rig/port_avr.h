/* Two I/O registers that no peripheral of simavr claims on the ATmega328P, 1284P and ATtiny85. */
#ifndef PORT_AVR_H
#define PORT_AVR_H

#define PORT_STREAM 0x32
#define PORT_FINISH 0x33

#endif
