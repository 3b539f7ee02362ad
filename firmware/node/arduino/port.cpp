/* The node on any Arduino core. avr_power.c and avr_bus.c add what only an AVR has. */
#include "../port.h"

#include <Arduino.h>

#include "../node.h"
#include "avr_power.h"

/* Neither the Flora's core nor a generic ESP32's can be relied on to define LED_BUILTIN. */
#ifndef WRISTSPOT_EVENT_PIN
#if defined(ARDUINO_AVR_FLORA8)
#define WRISTSPOT_EVENT_PIN 7
#elif defined(ARDUINO_ARCH_ESP32)
#define WRISTSPOT_EVENT_PIN 2
#else
#define WRISTSPOT_EVENT_PIN LED_BUILTIN
#endif
#endif

void setup() {
    node_begin();
}

void loop() {
    node_step();
}

port_reset_cause port_begin(void) {
#ifdef __AVR__
    const port_reset_cause cause = avr_power_begin();
#else
    const port_reset_cause cause = PORT_RESET_UNKNOWN;
#endif
    pinMode(WRISTSPOT_EVENT_PIN, OUTPUT);
    port_set_event_pin(false);
    Serial.begin(PORT_BAUD);
    return cause;
}

uint32_t port_millis(void) {
    return millis();
}

int16_t port_receive(void) {
    return Serial.read();
}

void port_set_event_pin(bool high) {
    digitalWrite(WRISTSPOT_EVENT_PIN, high ? HIGH : LOW);
}

#if defined(__AVR__) && defined(USBCON)

/* While the port is closed the core discards bytes, as a wire would, and that is no fault. */
static bool is_closed(void) {
    return !Serial.dtr() && !Serial.rts();
}

bool port_was_opened(void) {
    static bool was_closed = true;
    const bool closed_before = was_closed;
    was_closed = is_closed();
    return closed_before && !was_closed;
}

#else

#define is_closed() false

bool port_was_opened(void) {
    return false;
}

#endif

#ifdef __AVR__

bool port_can_send(void) {
    /* The byte that fills a USB packet makes the core wait for the host, for up to 250 ms. */
    return is_closed() || Serial.availableForWrite() > 1;
}

void port_send(uint8_t byte) {
    Serial.write(byte);
}

#else

/* Not every other core can tell: Mbed's availableForWrite is always 0. */
bool port_can_send(void) {
    return true;
}

/* Their USB stacks spend a packet on each call. */
void port_send(uint8_t byte) {
    static uint8_t packet[63];
    static size_t length;
    packet[length++] = byte;
    if (byte == '\n' || length == sizeof packet) {
        Serial.write(packet, length);
        length = 0;
    }
}

void port_sleep(void) {
#ifdef ARDUINO_ARCH_SAMD
    __WFI();
#else
    delay(1); /* Mbed and FreeRTOS idle the processor meanwhile */
#endif
}

void port_feed_watchdog(void) {}

#endif
