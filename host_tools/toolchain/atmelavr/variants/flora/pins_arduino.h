/* The system's Arduino core has no Flora. Its pins are the Leonardo's, with the LED on pin 7. */
#include <../../variants/leonardo/pins_arduino.h>

#undef LED_BUILTIN
#define LED_BUILTIN 7
