#include "store.h"

#include <stddef.h>

#define ERASED 0xFF
#define LONGEST_FRAME_MS 1000
#define FIELD(name) ((uint8_t)offsetof(store_record, name))

typedef char store_record_has_no_padding[sizeof(store_record) == 103 ? 1 : -1];

static struct {
    uint8_t places[STORE_GESTURES];
    uint8_t count;
} gestures;

static uint16_t address_of(uint8_t place, uint8_t offset) {
    return (uint16_t)(place * sizeof(store_record) + offset);
}

static uint8_t byte_at(uint8_t place, uint8_t offset) {
    return store_read_byte(address_of(place, offset));
}

static uint16_t pair_at(uint8_t place, uint8_t offset) {
    return (uint16_t)((uint16_t)byte_at(place, offset + 1) << 8 | byte_at(place, offset));
}

static void set_pair(uint8_t *pair, uint16_t value) {
    pair[0] = (uint8_t)value;
    pair[1] = (uint8_t)(value >> 8);
}

static void erase(uint8_t place) {
    store_write_byte(address_of(place, FIELD(version)), ERASED);
}

static uint16_t add_to_checksum(uint16_t checksum, uint8_t byte) {
    checksum ^= (uint16_t)((uint16_t)byte << 8);
    for (uint8_t bit = 0; bit < 8; bit++) {
        checksum = (uint16_t)(checksum << 1 ^ (checksum & 0x8000u ? 0x1021u : 0u));
    }
    return checksum;
}

static bool is_intact(uint8_t place) {
    uint16_t checksum = 0xFFFF;
    for (uint8_t offset = 0; offset < FIELD(checksum); offset++) {
        checksum = add_to_checksum(checksum, byte_at(place, offset));
    }
    const uint16_t frame_ms = pair_at(place, FIELD(frame_ms));
    return byte_at(place, FIELD(version)) == STORE_VERSION &&
           checksum == pair_at(place, FIELD(checksum)) && frame_ms >= PATTERN_TICK_MS &&
           frame_ms <= LONGEST_FRAME_MS;
}

static void adopt(uint8_t place) {
    char name[STORE_NAME_BYTES];
    for (uint8_t index = 0; index < STORE_NAME_BYTES; index++) {
        name[index] = (char)byte_at(place, FIELD(name) + index);
    }
    const uint8_t twin = store_find(name);
    if (twin == STORE_NONE) {
        if (gestures.count < STORE_GESTURES) {
            gestures.places[gestures.count++] = place;
        }
        return;
    }
    const uint8_t other = gestures.places[twin];
    const uint8_t lead = byte_at(place, FIELD(generation)) - byte_at(other, FIELD(generation));
    const bool is_newer = lead < 128;
    erase(is_newer ? other : place);
    gestures.places[twin] = is_newer ? place : other;
}

void store_open(void) {
    gestures.count = 0;
    for (uint8_t place = 0; place < STORE_PLACES; place++) {
        if (is_intact(place)) {
            adopt(place);
        }
    }
}

uint8_t store_count(void) {
    return gestures.count;
}

static bool has_name(uint8_t gesture, const char *name) {
    for (uint8_t index = 0; index < STORE_NAME_BYTES; index++) {
        if (store_name_byte(gesture, index) != (uint8_t)name[index]) {
            return false;
        }
        if (name[index] == '\0') {
            break;
        }
    }
    return true;
}

uint8_t store_find(const char *name) {
    for (uint8_t gesture = 0; gesture < gestures.count; gesture++) {
        if (has_name(gesture, name)) {
            return gesture;
        }
    }
    return STORE_NONE;
}

uint8_t store_name_byte(uint8_t gesture, uint8_t index) {
    return index < STORE_NAME_BYTES ? byte_at(gestures.places[gesture], FIELD(name) + index) : 0;
}

uint16_t store_frame_ms(uint8_t gesture) {
    return pair_at(gestures.places[gesture], FIELD(frame_ms));
}

uint16_t store_threshold(uint8_t gesture) {
    return pair_at(gestures.places[gesture], FIELD(threshold));
}

void store_read_frame(uint8_t gesture, uint8_t index, pattern_frame *frame) {
    const uint16_t first =
        address_of(gestures.places[gesture], FIELD(frames) + index * PATTERN_AXES);
    uint8_t *bytes = (uint8_t *)frame->axes;
    for (uint8_t axis = 0; axis < PATTERN_AXES; axis++) {
        bytes[axis] = store_read_byte(first + axis);
    }
}

static uint8_t free_place(void) {
    uint8_t taken = 0;
    for (uint8_t gesture = 0; gesture < gestures.count; gesture++) {
        taken |= (uint8_t)(1u << gestures.places[gesture]);
    }
    uint8_t place = 0;
    while (taken >> place & 1) {
        place++;
    }
    return place;
}

void store_begin_save(store_draft *draft, uint16_t frame_ms, uint16_t threshold) {
    store_record *record = &draft->record;
    const uint8_t old = store_find(record->name);
    record->version = STORE_VERSION;
    record->generation =
        old == STORE_NONE ? 0 : (uint8_t)(byte_at(gestures.places[old], FIELD(generation)) + 1);
    set_pair(record->frame_ms, frame_ms);
    set_pair(record->threshold, threshold);
    uint16_t checksum = 0xFFFF;
    for (uint8_t offset = 0; offset < FIELD(checksum); offset++) {
        checksum = add_to_checksum(checksum, ((const uint8_t *)record)[offset]);
    }
    set_pair(record->checksum, checksum);
    draft->place = free_place();
    draft->written = 0;
}

store_progress store_continue_save(store_draft *draft) {
    /* A damaged record may still bear a version. With that erased first and written last, no
     * half-written record depends on the checksum's luck. */
    if (draft->written < sizeof(store_record)) {
        const uint8_t offset = draft->written++;
        const uint8_t byte = ((const uint8_t *)&draft->record)[offset];
        store_write_byte(address_of(draft->place, offset),
                         offset == FIELD(version) ? ERASED : byte);
        return STORE_WRITING;
    }
    store_write_byte(address_of(draft->place, FIELD(version)), STORE_VERSION);
    if (!is_intact(draft->place)) {
        return STORE_UNWRITABLE;
    }
    adopt(draft->place);
    return STORE_SAVED;
}

void store_forget(uint8_t gesture) {
    erase(gestures.places[gesture]);
    store_open();
}
