/* The system's Arduino core has no Flora. Its pins are the Leonardo's, less the names that
 * Adafruit's own variant lacks, so that what builds here also builds there. */
#include <../../variants/leonardo/pins_arduino.h>

#undef LED_BUILTIN
#undef PIN_WIRE_SDA
#undef PIN_WIRE_SCL
