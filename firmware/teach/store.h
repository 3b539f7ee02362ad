/* Taught gestures in EEPROM. A power cut at any byte leaves the old gestures or the new ones.
 *
 * There is one place more than there are gestures, so a record is never changed where it lies: its
 * successor is written to a free place, and only then is it erased. */
#ifndef WRISTSPOT_TEACH_STORE_H
#define WRISTSPOT_TEACH_STORE_H

#include "pattern.h"

#define STORE_VERSION 1
#define STORE_GESTURES 6
#define STORE_PLACES (STORE_GESTURES + 1)
#define STORE_NAME_BYTES 23
#define STORE_NONE 0xFF

/* The stored format. Place N begins at N * sizeof(store_record). Pairs are low byte first. */
typedef struct {
    uint8_t version;             /* written last; any other value than STORE_VERSION is free */
    uint8_t generation;          /* one more, modulo 256, than the record that this replaces */
    char name[STORE_NAME_BYTES]; /* UTF-8, filled up with NUL */
    uint8_t frame_ms[2];
    uint8_t threshold[2];
    pattern_frame frames[PATTERN_FRAMES];
    uint8_t checksum[2]; /* CRC-16 (0x1021, from 0xFFFF) of all the bytes before */
} store_record;

/* A save that is under way. */
typedef struct {
    store_record record;
    uint8_t place;
    uint8_t written;
} store_draft;

typedef enum { STORE_WRITING, STORE_SAVED, STORE_UNWRITABLE } store_progress;

/* The board supplies these two. A write may wait for the one before it to end. */
uint8_t store_read_byte(uint16_t address);
void store_write_byte(uint16_t address, uint8_t value);

/* Finds the intact records, and finishes a replacement that was cut short. Call it first. */
void store_open(void);

/* Gestures are numbered from 0. A save or a forget numbers them afresh. */
uint8_t store_count(void);

/* The gesture with this name, or STORE_NONE. `name` ends at a NUL or after STORE_NAME_BYTES. */
uint8_t store_find(const char *name);

/* Byte `index` of the gesture's name, or 0 after its end. */
uint8_t store_name_byte(uint8_t gesture, uint8_t index);
uint16_t store_frame_ms(uint8_t gesture);
uint16_t store_threshold(uint8_t gesture);
void store_read_frame(uint8_t gesture, uint8_t index, pattern_frame *frame);

/* Starts to save draft->record, whose name and frames are set. The name must be that of a gesture,
 * which it then replaces, unless there are fewer than STORE_GESTURES. */
void store_begin_save(store_draft *draft, uint16_t frame_ms, uint16_t threshold);

/* Writes a byte or two, so that sampling can go on between calls. Call it while it returns
 * STORE_WRITING; until then nothing has changed, and the draft may be dropped. */
store_progress store_continue_save(store_draft *draft);

void store_forget(uint8_t gesture);

#endif
