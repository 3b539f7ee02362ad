/* The bus on an AVR's TWI unit. Unlike Wire it needs no buffers, which leaves 200 bytes of RAM
 * to the model. */
#include "../../drivers/bus.h"

#if defined(ARDUINO_ARCH_AVR) && !defined(WRISTSPOT_USE_WIRE)

#include <avr/io.h>
#include <stdbool.h>
#include <util/delay.h>
#include <util/twi.h>

#if defined(__AVR_ATmega32U4__)
#define LINES_PORT PORTD
#define LINES_DIRECTION DDRD
#define LINES_LEVEL PIND
#define SCL _BV(0)
#define SDA _BV(1)
#define LEAST_DIVIDER 10 /* the least that Atmel advises for older TWI masters */
#elif defined(__AVR_ATmega328P__)
#define LINES_PORT PORTC
#define LINES_DIRECTION DDRC
#define LINES_LEVEL PINC
#define SCL _BV(5)
#define SDA _BV(4)
#define LEAST_DIVIDER 0
#else
#error "The I2C pins of this AVR are not known. Add -DWRISTSPOT_USE_WIRE to build_flags."
#endif

#define DIVIDER ((F_CPU / 400000 - 16) / 2)
#define HALF_CLOCK_US 5

/* A few milliseconds; a byte takes under 50 microseconds. */
#define MOST_POLLS (F_CPU / 4000)

#define PROCEED (_BV(TWINT) | _BV(TWEN))

static void pull_low(uint8_t line) {
    LINES_PORT &= (uint8_t)~line;
    LINES_DIRECTION |= line;
    _delay_us(HALF_CLOCK_US);
}

static void release(uint8_t lines) {
    LINES_DIRECTION &= (uint8_t)~lines;
    LINES_PORT |= lines;
    _delay_us(HALF_CLOCK_US);
}

bus_status bus_restart(void) {
    TWCR = 0;
    release(SCL | SDA);
    /* A device in the middle of a byte lets go of SDA within nine clocks. */
    for (uint8_t clocks = 0; clocks < 9 && !(LINES_LEVEL & SDA); clocks++) {
        pull_low(SCL);
        release(SCL);
    }
    /* A start and a stop. */
    pull_low(SDA);
    release(SDA);
    const bool idle = (LINES_LEVEL & (SCL | SDA)) == (SCL | SDA);
    TWSR = 0;
    TWBR = DIVIDER > LEAST_DIVIDER ? DIVIDER : LEAST_DIVIDER;
    TWCR = _BV(TWEN);
    return idle ? BUS_OK : BUS_STUCK;
}

static bool wait_for(uint8_t bit, uint8_t value) {
    for (uint16_t polls = MOST_POLLS; polls > 0; polls--) {
        if ((TWCR & bit) == value) {
            return true;
        }
    }
    return false;
}

static bus_status step(uint8_t control, uint8_t expected_status) {
    TWCR = control;
    if (!wait_for(_BV(TWINT), _BV(TWINT))) {
        return BUS_STUCK;
    }
    const uint8_t status = TW_STATUS;
    if (status == expected_status) {
        return BUS_OK;
    }
    const bool refused =
        status == TW_MT_SLA_NACK || status == TW_MT_DATA_NACK || status == TW_MR_SLA_NACK;
    return refused ? BUS_NACK : BUS_STUCK;
}

static bus_status send(uint8_t byte, uint8_t expected_status) {
    TWDR = byte;
    return step(PROCEED, expected_status);
}

static bus_status select_register(uint8_t address, uint8_t target_register) {
    bus_status result = step(PROCEED | _BV(TWSTA), TW_START);
    if (result == BUS_OK) {
        result = send(address << 1 | TW_WRITE, TW_MT_SLA_ACK);
    }
    return result == BUS_OK ? send(target_register, TW_MT_DATA_ACK) : result;
}

static bus_status finish(bus_status result) {
    if (result != BUS_STUCK) {
        TWCR = PROCEED | _BV(TWSTO);
        if (wait_for(_BV(TWSTO), 0)) {
            return result;
        }
    }
    TWCR = 0;
    return BUS_STUCK;
}

bus_status bus_read(uint8_t address, uint8_t first_register, uint8_t *bytes, uint8_t count) {
    bus_status result = select_register(address, first_register);
    if (result == BUS_OK) {
        result = step(PROCEED | _BV(TWSTA), TW_REP_START);
    }
    if (result == BUS_OK) {
        result = send(address << 1 | TW_READ, TW_MR_SLA_ACK);
    }
    while (result == BUS_OK && count-- > 0) {
        result =
            count > 0 ? step(PROCEED | _BV(TWEA), TW_MR_DATA_ACK) : step(PROCEED, TW_MR_DATA_NACK);
        *bytes++ = TWDR;
    }
    return finish(result);
}

bus_status bus_write(uint8_t address, uint8_t target_register, uint8_t value) {
    const bus_status result = select_register(address, target_register);
    return finish(result == BUS_OK ? send(value, TW_MT_DATA_ACK) : result);
}

#endif
